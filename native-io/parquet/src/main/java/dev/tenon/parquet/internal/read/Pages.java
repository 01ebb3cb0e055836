package dev.tenon.parquet.internal.read;

import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Scratch;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Vector;
import dev.tenon.memory.internal.io.InputFile;
import dev.tenon.parquet.internal.decode.Malformed;
import dev.tenon.parquet.internal.decode.PageBytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import java.util.zip.CRC32;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;

/** Walks the pages of one column of one row group. For one thread. */
final class Pages {
    private static final int HEADER_GUESS_BYTES = 256;

    private final InputFile file;
    private final Footer.Extent extent;
    private long body;
    private long next;

    Pages(InputFile file, Footer.Extent extent) {
        this.file = file;
        this.extent = extent;
        this.next = extent.start();
    }

    PageHeader next() {
        HeaderBytes bytes = new HeaderBytes();
        PageHeader header;
        try {
            header = Util.readPageHeader(bytes);
        } catch (TenonException | CancellationException unread) {
            throw unread;
        } catch (IOException | RuntimeException | StackOverflowError _) {
            throw new Malformed("a page's header cannot be parsed");
        }
        body = next + bytes.consumed;
        next = body + header.getCompressed_page_size();
        Malformed.unless(
                next >= body && next <= extent.end() && header.getUncompressed_page_size() >= 0,
                "a page has an impossible size");
        if (header.getUncompressed_page_size() > Vector.MAX_VALUE_BYTES) {
            throw new Malformed("a page is above the limit of " + Words.bytes(Vector.MAX_VALUE_BYTES));
        }
        return header;
    }

    /** Returns the rows of a page, or -1 if it is no data page. */
    static int rowsOf(PageHeader header) {
        DataPageHeader first = header.getData_page_header();
        DataPageHeaderV2 second = header.getData_page_header_v2();
        return first != null ? first.getNum_values() : second != null ? second.getNum_values() : -1;
    }

    /** Reads the page of the last header into a buffer, by way of another if it is compressed. */
    PageBytes load(PageHeader header, Scratch into, Scratch staging, Codecs codecs) {
        DataPageHeaderV2 second = header.getData_page_header_v2();
        int stored = header.getCompressed_page_size();
        boolean compressed =
                extent.codec() != CompressionCodec.UNCOMPRESSED && (second == null || second.isIs_compressed());
        long source = (compressed ? staging : into).atLeast((long) stored + PageBytes.PADDING);
        file.read(body, source, stored);
        if (header.isSetCrc()) {
            CRC32 checksum = new CRC32();
            checksum.update(Raw.slice(source, stored).asByteBuffer());
            Malformed.unless((int) checksum.getValue() == header.getCrc(), "a page fails its checksum");
        }
        if (!compressed) {
            return new PageBytes(source, stored);
        }
        // The second version leaves the levels uncompressed.
        long levels = second == null
                ? 0
                : (long) second.getRepetition_levels_byte_length() + second.getDefinition_levels_byte_length();
        int bytes = header.getUncompressed_page_size();
        Malformed.unless(levels >= 0 && levels <= Math.min(stored, bytes), "a page's levels have an impossible size");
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

    /** A header does not say how long it is. */
    private final class HeaderBytes extends InputStream {
        private ByteBuffer buffer = ByteBuffer.allocate(0);
        long consumed;

        @Override
        public int read() {
            if (!buffer.hasRemaining()) {
                long left = extent.end() - next - consumed;
                if (left <= 0) {
                    return -1;
                }
                buffer = file.read(
                        next + consumed, ByteBuffer.allocate((int) Math.min(left, HEADER_GUESS_BYTES + consumed)));
            }
            consumed++;
            return buffer.get() & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            int first = length == 0 ? 0 : read();
            if (length == 0 || first < 0) {
                return first;
            }
            into[offset] = (byte) first;
            int more = Math.min(length - 1, buffer.remaining());
            buffer.get(into, offset + 1, more);
            consumed += more;
            return more + 1;
        }
    }
}
