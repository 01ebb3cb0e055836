package dev.tenon.parquet.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.format.ColumnIndex;
import org.apache.parquet.format.OffsetIndex;
import org.apache.parquet.format.PageLocation;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TException;

/**
 * Reads a column chunk's page index: the offset index, which says where its pages are, and the column index, which has their
 * statistics. Both are optional, so one that is damaged or very large counts as absent.
 */
final class PageIndex {
    private static final int MAX_BYTES = 4 << 20;

    /** Where one of the two lies in the file. */
    record Location(long offset, int bytes) {
        static @Nullable Location of(long offset, int bytes, long fileBytes) {
            return offset > 0 && bytes > 0 && bytes <= MAX_BYTES && offset <= fileBytes - bytes
                    ? new Location(offset, bytes)
                    : null;
        }
    }

    private final List<PageLocation> pages;
    private final long rows;

    private PageIndex(List<PageLocation> pages, long rows) {
        this.pages = pages;
        this.rows = rows;
    }

    /** Reads the offset index. */
    static @Nullable PageIndex read(InputFile file, Footer.Extent extent) {
        OffsetIndex index = parse(file, extent.offsetIndex(), new OffsetIndex());
        List<PageLocation> pages = index == null ? null : index.getPage_locations();
        if (pages == null || pages.isEmpty() || pages.getFirst().getFirst_row_index() != 0) {
            return null;
        }
        PageIndex read = new PageIndex(pages, extent.rows());
        boolean sound = IntStream.range(0, pages.size())
                .allMatch(page -> read.firstRow(page) < read.firstRow(page + 1)
                        && read.offset(page) >= extent.start()
                        && read.offset(page) < extent.end());
        return sound ? read : null;
    }

    /** Reads the column index that goes with this offset index. */
    @Nullable
    ColumnIndex statistics(InputFile file, Footer.Extent extent) {
        ColumnIndex index = parse(file, extent.columnIndex(), new ColumnIndex());
        return index != null
                        && index.getNull_pagesSize() == size()
                        && index.getMin_valuesSize() == size()
                        && index.getMax_valuesSize() == size()
                ? index
                : null;
    }

    int size() {
        return pages.size();
    }

    /** Counts in the row group. For the page after the last, it returns the group's rows. */
    long firstRow(int page) {
        return page == size() ? rows : pages.get(page).getFirst_row_index();
    }

    long offset(int page) {
        return pages.get(page).getOffset();
    }

    int pageOf(long row) {
        int low = 0;
        for (int high = size(); high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (firstRow(middle) <= row) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private static <T extends TBase<?, ?>> @Nullable T parse(InputFile file, @Nullable Location location, T into) {
        if (location == null) {
            return null;
        }
        byte[] bytes =
                file.read(location.offset, ByteBuffer.allocate(location.bytes)).array();
        try {
            return ThriftTransport.decode(into, new ByteArrayInputStream(bytes), bytes.length);
        } catch (TException | RuntimeException | StackOverflowError _) {
            return null;
        }
    }
}
