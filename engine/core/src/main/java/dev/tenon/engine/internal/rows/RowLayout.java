package dev.tenon.engine.internal.rows;

import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.Arrays;
import java.util.List;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The one format of stored rows. A row holds no address, so it can be copied anywhere, also to disk.
 *
 * <pre>
 * | word | length (4 bytes), match mark (1), null bits | a lane for each value | strings, each padded to 8 bytes |
 *          '-- the header: only if something needs it --'
 * </pre>
 *
 * The word is the 64-bit form of the row's key: the key itself, or its hash. A lane is an 8-byte field. A string's lane
 * holds its offset in the row and, in the upper half, its length. A key that equals its word needs no lane. Anything
 * else that has to travel with a row, such as its number or its time of arrival, is one more column.
 */
public final class RowLayout {
    /** No column is the word itself. */
    public static final int NO_COLUMN = -1;

    private static final int LENGTH_OFFSET = 8;
    private static final int MARK_OFFSET = 12;
    private static final int NULLS_OFFSET = 13;
    public static final int PAIR_BYTES = 16;
    private static final long MAX_ROW_BYTES = Integer.MAX_VALUE - 1024;

    /** What the layout needs to know of a column. */
    public record Slot(PhysicalType physicalType, boolean nullable) {}

    private final List<Slot> slots;
    private final boolean marked;
    private final List<PhysicalType> shapes;
    private final int[] offsets;
    private final int[] nullBits;
    private final int wordColumn;
    private final int headerEnd;
    private final int fixedBytes;
    private final boolean variable;

    /** The only column with a lane, in a row that is just a word and that lane. */
    private final int pairColumn;

    public RowLayout(List<Slot> slots, int wordColumn, boolean marked) {
        this.shapes = slots.stream().map(Slot::physicalType).toList();
        this.slots = slots;
        this.marked = marked;
        this.wordColumn = wordColumn;
        this.variable = shapes.contains(PhysicalType.BYTES);
        this.nullBits = new int[slots.size()];
        int nullables = 0;
        for (int column = 0; column < nullBits.length; column++) {
            nullBits[column] = column != wordColumn && slots.get(column).nullable() ? nullables++ : -1;
        }
        this.headerEnd = variable || marked || nullables > 0
                ? BitUtil.align(NULLS_OFFSET + Math.ceilDiv(nullables, Byte.SIZE), Long.BYTES)
                : Long.BYTES;
        this.offsets = new int[slots.size()];
        int end = headerEnd;
        int last = NO_COLUMN;
        for (int column = 0; column < offsets.length; column++) {
            if (column != wordColumn) {
                offsets[column] = end;
                end += Long.BYTES * (shapes.get(column) == PhysicalType.BYTES ? 1 : shapes.get(column).lanes);
                last = column;
            }
        }
        this.fixedBytes = end;
        this.pairColumn = end == PAIR_BYTES ? last : NO_COLUMN;
    }

    public static boolean isMarked(long row) {
        return Raw.getByte(row + MARK_OFFSET) != 0;
    }

    /** Workers may race to mark a row. Reading first spares a line that is marked already from bouncing between them. */
    public static void mark(long row) {
        if (!isMarked(row)) {
            Raw.putByte(row + MARK_OFFSET, (byte) 1);
        }
    }

    /** Keeps the rows that are marked, or those that are not, and returns how many. */
    public static int retain(long[] rows, int count, boolean marked) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            long row = rows[i];
            rows[kept] = row;
            kept += isMarked(row) == marked ? 1 : 0;
        }
        return kept;
    }

    public boolean hasMark() {
        return marked;
    }

    public RowLayout withMark() {
        return marked ? this : new RowLayout(slots, wordColumn, true);
    }

    public List<PhysicalType> shapes() {
        return shapes;
    }

    public int wordColumn() {
        return wordColumn;
    }

    /** Returns the size of a row without its strings. */
    public int fixedBytes() {
        return fixedBytes;
    }

    public boolean isVariable() {
        return variable;
    }

    /** Tells whether all that a row holds besides its word fits a table's value, which then stands in for the row. */
    public boolean isInline() {
        return fixedBytes == Long.BYTES || pairColumn != NO_COLUMN;
    }

    /** Returns about how much memory the probes of a hash table on such rows touch. */
    public long reachBytes(long rows, long storedBytes) {
        return rows * JoinHashTable.BYTES_PER_ROW + (isInline() ? 0 : storedBytes);
    }

    /** Returns the one lane of rows that are just a word and a value, which have loops of their own, or else null. */
    public long @Nullable [] pairLane(Chunk columns) {
        return pairColumn == NO_COLUMN ? null : columns.vectors[pairColumn].values();
    }

    public boolean isPair() {
        return pairColumn != NO_COLUMN;
    }

    public int sizeOf(long row) {
        return variable ? Raw.getInt(row + LENGTH_OFFSET) : fixedBytes;
    }

    /**
     * Pulls rows that are wider than a cache line into the cache, as {@link Raw#touch} does. A row's lines come sooner together than
     * one by one, as its columns are read.
     */
    public long touchWideRows(long[] rows, int count) {
        long sum = 0;
        for (int i = 0; fixedBytes > BitUtil.CACHE_LINE_LENGTH && i < count; i++) {
            long row = rows[i];
            sum += Raw.getLong(row) + Raw.getLong(row + BitUtil.CACHE_LINE_LENGTH) + Raw.getByte(row + sizeOf(row) - 1);
        }
        return sum;
    }

    public int rowsOn(long page) {
        if (!variable) {
            return (int) (Page.usedBytes(page) / fixedBytes);
        }
        int rows = 0;
        for (long row = Page.firstRow(page), end = Page.end(page); row < end; row += sizeOf(row)) {
            rows++;
        }
        return rows;
    }

    /** Works out the size of each row of a batch, and returns their sum. */
    public long measure(Chunk rows, long[] sizes) {
        int count = rows.size;
        Arrays.fill(sizes, 0, count, fixedBytes);
        if (!variable) {
            return (long) count * fixedBytes;
        }
        for (Vector vector : rows.vectors) {
            if (vector.physicalType == PhysicalType.BYTES) {
                addPadded(vector.lengths(), count, sizes);
            }
        }
        long total = 0;
        for (int i = 0; i < count; i++) {
            if (sizes[i] > MAX_ROW_BYTES) {
                throw new DataException(
                        "a row of " + Messages.bytes(sizes[i]) + " is past the limit of 2 GiB; select fewer columns");
            }
            total += sizes[i];
        }
        return total;
    }

    /** Writes a batch, a column at a time. It uses up the sizes, which come from {@link #measure}. */
    public void write(KeyedRows batch, long[] rows, long[] sizes) {
        assert batch.columns.vectors.length >= slots.size() : "the batch lacks a column";
        int count = batch.size();
        Vector[] vectors = batch.columns.vectors;
        if (pairColumn != NO_COLUMN) {
            writePairs(batch.words, vectors[pairColumn].values(), count, rows);
            return;
        }
        writeLane(batch.words, count, rows, 0);
        if (headerEnd > Long.BYTES) {
            writeHeaders(sizes, count, rows);
        }
        for (int column = 0; column < vectors.length; column++) {
            Vector vector = vectors[column];
            if (vector.physicalType == PhysicalType.BYTES) {
                writeBytes(vector.values(), vector.lengths(), count, rows, offsets[column], sizes);
            } else {
                for (int lane = 0; column != wordColumn && lane < vector.lanes.length; lane++) {
                    writeLane(vector.lanes[lane], count, rows, offsets[column] + lane * Long.BYTES);
                }
            }
            if (vector.hasNulls && nullBits[column] >= 0) {
                writeNulls(vector.nulls, count, rows, nullBits[column]);
            }
        }
    }

    public void read(int column, long[] rows, int count, Vector into) {
        if (into.physicalType == PhysicalType.BYTES) {
            into.dropCodes();
            readBytes(rows, count, offsets[column], into.values(), into.lengths());
        } else {
            for (int lane = 0; lane < into.lanes.length; lane++) {
                readLane(rows, count, offsets[column] + lane * Long.BYTES, into.lanes[lane]);
            }
        }
        into.hasNulls = nullBits[column] >= 0 && readNulls(rows, count, nullBits[column], into.nulls);
    }

    /** Reads rows whole. Strings are not copied: their vectors point into the rows. */
    public void read(long[] rows, int count, KeyedRows into) {
        readWords(rows, count, into.words);
        for (int column = 0; column < offsets.length; column++) {
            if (column != wordColumn) {
                read(column, rows, count, into.columns.vectors[column]);
            }
        }
        showWords(into, count);
    }

    /** Ends the reading of a batch whose words and lanes are in place. */
    void showWords(KeyedRows batch, int count) {
        if (wordColumn != NO_COLUMN) {
            System.arraycopy(batch.words, 0, batch.columns.vectors[wordColumn].values(), 0, count);
        }
        batch.columns.size = count;
    }

    /** Replaces the addresses of rows by what a table stores of them: the one value, if they are inline. */
    public void toValues(long[] rows, int count) {
        if (isPair()) {
            readLane(rows, count, Long.BYTES, rows);
        }
    }

    public static void readWords(long[] rows, int count, long[] words) {
        readLane(rows, count, 0, words);
    }

    private static void addPadded(long[] lengths, int count, long[] sizes) {
        for (int i = 0; i < count; i++) {
            sizes[i] += (lengths[i] + 7) & -8;
        }
    }

    private void writeHeaders(long[] sizes, int count, long[] rows) {
        // The length fills the low half of a word, whose high half clears the mark and the first null bits.
        writeLane(sizes, count, rows, LENGTH_OFFSET);
        for (int offset = LENGTH_OFFSET + Long.BYTES; offset < headerEnd; offset += Long.BYTES) {
            for (int i = 0; i < count; i++) {
                Raw.putLong(rows[i] + offset, 0);
            }
        }
    }

    private static void writePairs(long[] words, long[] values, int count, long[] rows) {
        for (int i = 0; i < count; i++) {
            long row = rows[i];
            Raw.putLong(row, words[i]);
            Raw.putLong(row + Long.BYTES, values[i]);
        }
    }

    private static void writeLane(long[] values, int count, long[] rows, int offset) {
        for (int i = 0; i < count; i++) {
            Raw.putLong(rows[i] + offset, values[i]);
        }
    }

    /** Fills a row from its end, so that what is left of its size is where the string starts. */
    private static void writeBytes(long[] addresses, long[] lengths, int count, long[] rows, int offset, long[] ends) {
        for (int i = 0; i < count; i++) {
            long start = ends[i] - ((lengths[i] + 7) & -8);
            ends[i] = start;
            Raw.putLong(rows[i] + offset, lengths[i] << 32 | start);
            Raw.copyWords(addresses[i], rows[i] + start, lengths[i]);
        }
    }

    private static void writeNulls(boolean[] nulls, int count, long[] rows, int bit) {
        for (int i = 0; i < count; i++) {
            long at = rows[i] + NULLS_OFFSET + (bit >>> 3);
            Raw.putByte(at, (byte) (Raw.getByte(at) | (nulls[i] ? 1 : 0) << (bit & 7)));
        }
    }

    private static void readLane(long[] rows, int count, int offset, long[] values) {
        for (int i = 0; i < count; i++) {
            values[i] = Raw.getLong(rows[i] + offset);
        }
    }

    private static void readBytes(long[] rows, int count, int offset, long[] addresses, long[] lengths) {
        for (int i = 0; i < count; i++) {
            long lane = Raw.getLong(rows[i] + offset);
            addresses[i] = rows[i] + (int) lane;
            lengths[i] = lane >>> 32;
        }
    }

    private static boolean readNulls(long[] rows, int count, int bit, boolean[] nulls) {
        int any = 0;
        for (int i = 0; i < count; i++) {
            int set = Raw.getByte(rows[i] + NULLS_OFFSET + (bit >>> 3)) >> (bit & 7) & 1;
            nulls[i] = set != 0;
            any |= set;
        }
        return any != 0;
    }

    /** Returns where in a row a column's first lane lies. */
    public int offsetOf(int column) {
        return offsets[column];
    }
}
