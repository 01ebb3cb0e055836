package dev.tenon.spark.internal.task;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/** Collects one field of some rows as a column on the heap. It reuses its arrays. */
final class ColumnBuffer {
    private static final int MAX_VALUE_BYTES = 1 << 30;

    private final DataType type;
    private final int bits;
    private final int ordinal;
    private final boolean nullable;
    private final int spareBits;

    /** Values of 64 or 128 bits, booleans as a bitmap, or the ends of variable-width values after a first zero. */
    private final long[] words;

    private final int[] ints;
    private final long[] validity;
    private byte[] bytes = new byte[0];
    private boolean hasNulls;

    ColumnBuffer(Slot slot, int capacity) {
        this.type = slot.field().type();
        this.bits = type.bitWidth();
        this.ordinal = slot.ordinal();
        this.nullable = slot.field().nullable();
        this.spareBits = slot.spareBits();
        this.words = new long[bits > Long.SIZE ? 2 * capacity : capacity + 1];
        this.ints = new int[bits == Integer.SIZE ? capacity : 0];
        this.validity = new long[Math.ceilDiv(capacity, Long.SIZE)];
    }

    /** Takes the rows of a batch in order, and returns the bytes that a variable-width value has added. */
    int put(UnsafeRow row, int at) {
        if (nullable && row.isNullAt(ordinal)) {
            putNull(at);
            return 0;
        }
        long word = row.getLong(ordinal);
        switch (bits) {
            case Long.SIZE -> words[at] = word << spareBits >> spareBits;
            case Integer.SIZE -> ints[at] = (int) word;
            case 1 -> words[at >>> 6] = (words[at >>> 6] & ~(1L << at)) | (word & 1) << at;
            case 0 -> {
                return putBytes(row, word, at);
            }
            default -> {
                BigInteger unscaled = new BigInteger(row.getBinary(ordinal));
                words[2 * at] = unscaled.longValue();
                words[2 * at + 1] = unscaled.shiftRight(Long.SIZE).longValue();
            }
        }
        return 0;
    }

    /** Ends a batch. The column is valid until the next row is put. */
    Column finish(int rows) {
        Column column = bits == 0
                ? Column.ofVariable(
                        type,
                        rows,
                        MemorySegment.ofArray(words).asSlice(0, (rows + 1L) * Long.BYTES),
                        MemorySegment.ofArray(bytes))
                : Column.of(
                        type, rows, bits == Integer.SIZE ? MemorySegment.ofArray(ints) : MemorySegment.ofArray(words));
        boolean hadNulls = hasNulls;
        hasNulls = false;
        return hadNulls ? column.withValidity(MemorySegment.ofArray(validity)) : column;
    }

    private void putNull(int at) {
        if (!hasNulls) {
            Arrays.fill(validity, -1);
            hasNulls = true;
        }
        validity[at >>> 6] &= ~(1L << at);
        if (bits == 0) {
            words[at + 1] = words[at];
        }
    }

    private int putBytes(UnsafeRow row, long offsetAndLength, int at) {
        int length = (int) offsetAndLength;
        if (length > MAX_VALUE_BYTES) {
            throw new DataException(
                    "a value of " + length + " bytes is over the limit of 1 GiB; set spark.tenon.enabled to false");
        }
        long end = words[at] + length;
        if (end > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) (end + end / 2));
        }
        Platform.copyMemory(
                row.getBaseObject(),
                row.getBaseOffset() + (offsetAndLength >>> 32),
                bytes,
                Platform.BYTE_ARRAY_OFFSET + words[at],
                length);
        words[at + 1] = end;
        return length;
    }
}
