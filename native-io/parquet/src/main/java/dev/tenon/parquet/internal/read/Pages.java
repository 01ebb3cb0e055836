package dev.tenon.parquet.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Vector;
import dev.tenon.parquet.internal.decode.PageBytes;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.zip.CRC32;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TException;

/** Walks the pages of one column of one row group. For one thread. */
final class Pages {
    /** Thrift allocates what a length says. Only statistics are long, and Arrow's C++ reader has the same bound. */
    private static final int MAX_HEADER_BYTES = 16 << 20;

    /** Over fewer pages, reading their headers costs less than reading the offset index. */
    private static final int MIN_JUMP_PAGES = 4;

    private final InputFile file;
    private final Footer.Extent extent;
    private long nextOffset;
    private long nextRow;
    private @Nullable Page dictionary;
    private boolean triedIndex;
    private @Nullable PageIndex index;

    Pages(InputFile file, Footer.Extent extent) {
        this.file = file;
        this.extent = extent;
        this.nextOffset = extent.start();
    }

    /** Returns what a reader of whole pages holds, judged by the first ones, with a margin for those that are larger. */
    static long heldBytes(InputFile file, List<Footer.Extent> extents) {
        long held = 0;
        long staged = 0;
        try {
            for (Footer.Extent extent : extents) {
                Pages pages = new Pages(file, extent);
                PageHeader header = pages.next().header();
                if (header.isSetDictionary_page_header()) {
                    held += 2L * header.getUncompressed_page_size();
                    staged = Math.max(staged, header.getCompressed_page_size());
                    header = pages.next().header();
                }
                held += header.getUncompressed_page_size();
                staged = Math.max(staged, header.getCompressed_page_size());
            }
        } catch (Malformed leftToTheScan) {
            return 0;
        }
        return (held + staged) * 5 / 4;
    }

    /** Returns the data page that holds a row of the row group, which lies after the pages returned before. It reads only headers. */
    Page seek(long row) {
        assert row >= nextRow;
        while (true) {
            Page page = next();
            if (page.header().isSetDictionary_page_header()) {
                dictionary = page;
            } else if (row < page.endRow()) {
                return page;
            } else if (page.rows() > 0 && row - page.endRow() >= (long) MIN_JUMP_PAGES * page.rows()) {
                Page found = jumpTo(row);
                if (found != null) {
                    return found;
                }
            }
        }
    }

    /** Returns the dictionary page, if one has been passed. */
    @Nullable
    Page dictionary() {
        return dictionary;
    }

    /** Returns null, and stays where it is, unless there is an offset index that agrees with the page it points to. */
    private @Nullable Page jumpTo(long row) {
        PageIndex offsets = triedIndex ? index : PageIndex.read(file, extent);
        triedIndex = true;
        index = null;
        if (offsets == null) {
            return null;
        }
        int number = offsets.pageOf(row);
        try {
            Page page = readHeader(offsets.offset(number), offsets.firstRow(number));
            if (page.body() < nextOffset || page.endRow() != offsets.firstRow(number + 1)) {
                return null;
            }
            index = offsets;
            return passed(page);
        } catch (Malformed _) {
            return null;
        }
    }

    private Page next() {
        return passed(readHeader(nextOffset, nextRow));
    }

    private Page passed(Page page) {
        nextOffset = page.end();
        nextRow = page.endRow();
        return page;
    }

    private Page readHeader(long offset, long firstRow) {
        FileRange bytes = new FileRange(file, offset, extent.end());
        long maxBytes = Math.min(extent.end() - offset, MAX_HEADER_BYTES);
        PageHeader header = new PageHeader();
        try {
            ThriftTransport.decode(header, bytes, maxBytes);
        } catch (TenonException | CancellationException unread) {
            throw unread;
        } catch (TException | RuntimeException | StackOverflowError _) {
            throw new Malformed("a page's header cannot be parsed");
        }
        // Rows are counted by one of these and decoded by another, so two would shift the values.
        int kinds = (header.isSetData_page_header() ? 1 : 0)
                + (header.isSetData_page_header_v2() ? 1 : 0)
                + (header.isSetDictionary_page_header() ? 1 : 0);
        Malformed.unless(kinds <= 1, "a page's header is of several kinds at once");
        Page page = new Page(header, bytes.position(), firstRow);
        Malformed.unless(
                page.end() >= page.body() && page.end() <= extent.end() && header.getUncompressed_page_size() >= 0,
                "a page has an impossible size");
        if (header.getUncompressed_page_size() > Vector.MAX_VALUE_BYTES) {
            throw new Malformed("a page is above the limit of " + Messages.bytes(Vector.MAX_VALUE_BYTES));
        }
        return page;
    }

    /** Reads a page into a buffer, by way of another if it is compressed. */
    PageBytes load(Page page, ScratchBuffer into, ScratchBuffer staging, Codecs codecs) {
        PageHeader header = page.header();
        int stored = header.getCompressed_page_size();
        boolean compressed = isCompressed(header);
        long source = (compressed ? staging : into).atLeast((long) stored + PageBytes.PADDING);
        file.read(page.body(), source, stored);
        if (header.isSetCrc()) {
            CRC32 checksum = new CRC32();
            checksum.update(Raw.slice(source, stored).asByteBuffer());
            verify(header, checksum);
        }
        if (!compressed) {
            return new PageBytes(source, stored);
        }
        long levels = levelBytes(header);
        int bytes = header.getUncompressed_page_size();
        long target = into.atLeast((long) bytes + PageBytes.PADDING);
        Raw.copy(source, target, levels);
        if (bytes > levels) {
            codecs.decompress(
                    extent.codec(),
                    Raw.slice(source + levels, stored - levels),
                    Raw.slice(target + levels, bytes - levels));
        }
        return new PageBytes(target, bytes);
    }

    /** Returns a page as a stream, or null if its codec would keep much of it anyway. */
    @Nullable
    InputStream stream(Page page) {
        PageHeader header = page.header();
        long body = page.body();
        long end = page.end();
        if (header.isSetCrc()) {
            CRC32 checksum = new CRC32();
            FileRange stored = new FileRange(file, body, end);
            byte[] piece = new byte[4 << 10];
            for (int count = stored.read(piece, 0, piece.length);
                    count > 0;
                    count = stored.read(piece, 0, piece.length)) {
                checksum.update(piece, 0, count);
            }
            verify(header, checksum);
        }
        if (!isCompressed(header)) {
            return new FileRange(file, body, end);
        }
        long values = body + levelBytes(header);
        InputStream plain = Codecs.stream(extent.codec(), new FileRange(file, values, end));
        return plain == null ? null : new SequenceInputStream(new FileRange(file, body, values), plain);
    }

    /** Returns the bytes of the levels that the second version of pages leaves uncompressed. */
    static long levelBytes(PageHeader header) {
        DataPageHeaderV2 second = header.getData_page_header_v2();
        long levels = second == null
                ? 0
                : (long) second.getRepetition_levels_byte_length() + second.getDefinition_levels_byte_length();
        Malformed.unless(
                levels >= 0 && levels <= Math.min(header.getCompressed_page_size(), header.getUncompressed_page_size()),
                "a page's levels have an impossible size");
        return levels;
    }

    private boolean isCompressed(PageHeader header) {
        DataPageHeaderV2 second = header.getData_page_header_v2();
        return extent.codec() != CompressionCodec.UNCOMPRESSED && (second == null || second.isIs_compressed());
    }

    private static void verify(PageHeader header, CRC32 checksum) {
        Malformed.unless((int) checksum.getValue() == header.getCrc(), "a page fails its checksum");
    }
}
