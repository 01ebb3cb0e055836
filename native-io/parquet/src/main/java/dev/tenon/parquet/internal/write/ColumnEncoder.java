package dev.tenon.parquet.internal.write;

import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Vector;
import io.airlift.compress.v3.Compressor;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/** Gathers one column of a row group, a PLAIN page at a time, and keeps the pages compressed. For one thread. */
final class ColumnEncoder {
    /** What one worker's encoders use in turn. */
    record Shared(Compressor compressor, Bytes page, Bytes compressed) {}

    private static final int MILLIS_PER_SECOND = 1000;

    private final Field field;
    private final Type physical;
    private final Shared shared;
    private final long pageBytes;
    private final Bytes values;
    private final Bytes pages;

    /** A bit for each of the page's rows, once it has had a null. */
    private final Bytes defined;

    private int pageRows;
    private long plainBytes;
    private long nulls;

    ColumnEncoder(Field field, long pageBytes, Shared shared, Workspace workspace) {
        this.field = field;
        this.physical = Elements.physical(field.type());
        this.shared = shared;
        this.pageBytes = pageBytes;
        this.values = new Bytes(workspace);
        this.pages = new Bytes(workspace);
        this.defined = new Bytes(workspace);
    }

    long heldBytes() {
        return values.size() + defined.size() + pages.size();
    }

    /** Takes rows from {@code from} up to {@code to}. The array is for listing those that are not null. */
    void add(Vector vector, int from, int to, int[] present) {
        int count = 0;
        for (int row = from; row < to; row++) {
            present[count] = row;
            count += vector.isNull(row) ? 0 : 1;
        }
        if (count < to - from || defined.size() > 0) {
            defined.appendBits(defined.size() == 0 ? pageRows : 0, _ -> true);
            defined.appendBits(to - from, index -> !vector.isNull(from + index));
        }
        nulls += to - from - count;
        pageRows += to - from;
        put(vector, present, count);
        if (values.size() + defined.size() >= pageBytes) {
            endPage();
        }
    }

    /** Ends the row group's last page, and returns all of them. */
    Bytes finish() {
        if (pageRows > 0) {
            endPage();
        }
        return pages;
    }

    /** Describes the finished pages, which were written at that offset, and starts the next row group. */
    ColumnChunk describe(long offset, long rows) {
        ColumnMetaData description = new ColumnMetaData(
                        physical,
                        List.of(Encoding.PLAIN, Encoding.RLE),
                        List.of(field.name()),
                        CompressionCodec.SNAPPY,
                        rows,
                        plainBytes,
                        pages.size(),
                        offset)
                .setStatistics(new Statistics().setNull_count(nulls));
        pages.clear();
        plainBytes = 0;
        nulls = 0;
        return new ColumnChunk(0).setMeta_data(description);
    }

    private void put(Vector vector, int[] rows, int count) {
        long[] lane = vector.values();
        switch (physical) {
            case BOOLEAN -> values.appendBits(count, index -> lane[rows[index]] != 0);
            case BYTE_ARRAY -> putByteArrays(lane, vector.lengths(), rows, count);
            case FIXED_LEN_BYTE_ARRAY -> putLongDecimals(lane, vector.lanes[1], rows, count);
            case INT32, FLOAT -> putInts(lane, rows, count);
            default -> putLongs(lane, rows, count);
        }
    }

    private void putByteArrays(long[] addresses, long[] lengths, int[] rows, int count) {
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            bytes += Integer.BYTES + lengths[rows[i]];
        }
        long at = values.room(bytes);
        for (int i = 0; i < count; i++) {
            long length = lengths[rows[i]];
            Raw.putInt(at, (int) length);
            Raw.copyWords(addresses[rows[i]], at + Integer.BYTES, length);
            at += Integer.BYTES + length;
        }
        values.endAt(at);
    }

    private void putLongDecimals(long[] low, long[] high, int[] rows, int count) {
        long at = values.room(2L * Long.BYTES * count);
        for (int i = 0; i < count; i++, at += 2 * Long.BYTES) {
            Raw.putLong(at, Long.reverseBytes(high[rows[i]]));
            Raw.putLong(at + Long.BYTES, Long.reverseBytes(low[rows[i]]));
        }
        values.endAt(at);
    }

    private void putInts(long[] lane, int[] rows, int count) {
        boolean floats = physical == Type.FLOAT;
        long at = values.room((long) Integer.BYTES * count);
        for (int i = 0; i < count; i++, at += Integer.BYTES) {
            long value = lane[rows[i]];
            Raw.putInt(at, floats ? Float.floatToRawIntBits((float) Double.longBitsToDouble(value)) : (int) value);
        }
        values.endAt(at);
    }

    private void putLongs(long[] lane, int[] rows, int count) {
        boolean seconds =
                field.type().kind() == DataType.Kind.TIMESTAMP && field.type().scale() == 0;
        long at = values.room((long) Long.BYTES * count);
        for (int i = 0; i < count; i++, at += Long.BYTES) {
            Raw.putLong(at, seconds ? millis(lane[rows[i]]) : lane[rows[i]]);
        }
        values.endAt(at);
    }

    private long millis(long seconds) {
        try {
            return Math.multiplyExact(seconds, MILLIS_PER_SECOND);
        } catch (ArithmeticException _) {
            throw new DataException("column " + Words.quote(field.name()) + " has a timestamp of " + seconds
                    + " seconds, which Parquet cannot hold; check the column's unit");
        }
    }

    private void endPage() {
        Bytes page = shared.page();
        page.clear();
        if (field.nullable()) {
            putLevels(page);
        }
        page.append(values.segment());
        int plain = Math.toIntExact(page.size());
        int room = shared.compressor().maxCompressedLength(plain);
        MemorySegment target = Raw.slice(shared.compressed().room(room), room);
        int stored = shared.compressor().compress(page.segment(), target);
        PageHeader header = new PageHeader(PageType.DATA_PAGE, plain, stored)
                .setData_page_header(new DataPageHeader(pageRows, Encoding.PLAIN, Encoding.RLE, Encoding.RLE));
        byte[] headerBytes = Thrift.bytes(out -> Util.writePageHeader(header, out));
        pages.append(MemorySegment.ofArray(headerBytes));
        pages.append(target.asSlice(0, stored));
        plainBytes += headerBytes.length + (long) plain;
        values.clear();
        defined.clear();
        pageRows = 0;
    }

    /** Their length, then one run: of ones, or else bit-packed. */
    private void putLevels(Bytes page) {
        long start = page.room(2 * Long.BYTES);
        long at = start + Integer.BYTES;
        long header = defined.size() == 0 ? (long) pageRows << 1 : defined.size() << 1 | 1;
        for (; header >= 0x80; header >>>= 7) {
            Raw.putByte(at++, (byte) (header | 0x80));
        }
        Raw.putByte(at++, (byte) header);
        page.endAt(at);
        page.append(defined.size() == 0 ? MemorySegment.ofArray(new byte[] {1}) : defined.segment());
        Raw.putInt(page.address(), (int) page.size() - Integer.BYTES);
    }
}
