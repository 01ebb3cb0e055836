package dev.tenon.parquet.internal.write;

import dev.tenon.io.internal.BufferedDestination;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.apache.parquet.format.BoundaryOrder;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnIndex;
import org.apache.parquet.format.OffsetIndex;
import org.apache.parquet.format.PageLocation;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * The statistics and the page index of one column chunk. It takes the pages as they are finished, is encoded once the chunk's
 * place in the file is known, and after it is written keeps only what the footer needs. For one thread at a time.
 */
final class ChunkIndex {
    private static final byte[] NONE = {};

    /** {@code bounds} is null for a page of nulls, or one whose values have none. */
    private record Entry(
            int bytes, int rows, int nulls, @Nullable PageBounds bounds) {}

    private final LeafColumn leaf;
    private List<Entry> pages = new ArrayList<>();
    private @Nullable PageBounds bounds;

    /** False once a page has values without bounds. The format then allows neither bounds for the chunk nor a column index. */
    private boolean bounded = true;

    private byte[] columnIndex = NONE;
    private byte[] offsetIndex = NONE;
    private long columnIndexAt;
    private long offsetIndexAt;
    private int columnIndexBytes;
    private int offsetIndexBytes;

    ChunkIndex(LeafColumn leaf) {
        this.leaf = leaf;
    }

    /** Adds a page of that many bytes with its header. */
    void addPage(int bytes, int rows, int nulls, boolean hasValues, @Nullable PageBounds own) {
        bounded &= own != null || !hasValues;
        if (own != null) {
            bounds = bounds == null ? own : bounds.union(own, leaf);
        }
        pages.add(new Entry(bytes, rows, nulls, own));
    }

    /** Encodes both indexes for a chunk whose first data page is at that offset in the file, and returns their bytes. */
    int encode(long chunkOffset) {
        List<PageLocation> locations = new ArrayList<>();
        long offset = chunkOffset;
        long row = 0;
        for (Entry page : pages) {
            locations.add(new PageLocation(offset, page.bytes, row));
            offset += page.bytes;
            row += page.rows;
        }
        offsetIndex = Thrift.bytes(out -> ThriftTransport.encode(new OffsetIndex(locations), out));
        columnIndex = bounded ? Thrift.bytes(out -> ThriftTransport.encode(columnIndex(), out)) : NONE;
        pages = List.of();
        columnIndexBytes = columnIndex.length;
        offsetIndexBytes = offsetIndex.length;
        return columnIndexBytes + offsetIndexBytes;
    }

    void writeColumnIndex(BufferedDestination out) {
        columnIndexAt = out.position();
        out.write(columnIndex);
        columnIndex = NONE;
    }

    void writeOffsetIndex(BufferedDestination out) {
        offsetIndexAt = out.position();
        out.write(offsetIndex);
        offsetIndex = NONE;
    }

    /** Enters the bounds, and the places of the indexes, in the footer's description of the chunk. */
    void describe(ColumnChunk chunk, Statistics statistics) {
        chunk.setOffset_index_offset(offsetIndexAt).setOffset_index_length(offsetIndexBytes);
        if (!bounded) {
            return;
        }
        chunk.setColumn_index_offset(columnIndexAt).setColumn_index_length(columnIndexBytes);
        if (isReal()) {
            statistics.setNan_count(0);
        }
        if (bounds != null) {
            statistics
                    .setMin_value(bounds.min())
                    .setMax_value(bounds.max())
                    .setIs_min_value_exact(bounds.exact())
                    .setIs_max_value_exact(bounds.exact());
        }
    }

    private ColumnIndex columnIndex() {
        ColumnIndex index = new ColumnIndex(
                        pages.stream().map(page -> page.bounds == null).toList(),
                        boundsOfPages(PageBounds::min),
                        boundsOfPages(PageBounds::max),
                        BoundaryOrder.UNORDERED)
                .setNull_counts(pages.stream().map(page -> (long) page.nulls).toList());
        return isReal() ? index.setNan_counts(Collections.nCopies(pages.size(), 0L)) : index;
    }

    private List<ByteBuffer> boundsOfPages(Function<PageBounds, byte[]> which) {
        return pages.stream()
                .map(page -> ByteBuffer.wrap(page.bounds == null ? NONE : which.apply(page.bounds)))
                .toList();
    }

    private boolean isReal() {
        return leaf.physical().type() == Type.FLOAT || leaf.physical().type() == Type.DOUBLE;
    }
}
