package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;

/** Writes the layouts of a {@link Column}. */
public final class ColumnWriter {
    private ColumnWriter() {}

    public static long bytesFor(long rows, int bitsPerRow) {
        return Math.ceilDiv(rows * bitsPerRow, Byte.SIZE);
    }

    /** Returns at least that many zero bytes, aligned to a word. */
    static MemorySegment onHeap(long bytes) {
        return MemorySegment.ofArray(new long[Math.toIntExact(Math.ceilDiv(bytes, Long.BYTES))]);
    }

    /** Writes one fixed-width value. Only a long decimal uses {@code high}. */
    public static void put(DataType type, MemorySegment values, long row, long value, long high) {
        switch (type.bitWidth()) {
            case 1 -> putBit(values, row, value != 0);
            case 8 -> values.set(JAVA_BYTE, row, (byte) value);
            case 16 -> values.setAtIndex(JAVA_SHORT_UNALIGNED, row, (short) value);
            case 32 ->
                values.setAtIndex(
                        JAVA_INT_UNALIGNED,
                        row,
                        type.kind() == DataType.Kind.FLOAT
                                ? Float.floatToRawIntBits((float) Double.longBitsToDouble(value))
                                : (int) value);
            case 64 -> values.setAtIndex(JAVA_LONG_UNALIGNED, row, value);
            default -> {
                values.setAtIndex(JAVA_LONG_UNALIGNED, 2 * row, value);
                values.setAtIndex(JAVA_LONG_UNALIGNED, 2 * row + 1, high);
            }
        }
    }

    /** Writes a vector's fixed-width values from {@code row} on. */
    static void put(DataType type, MemorySegment values, long row, Vector vector, int count) {
        long[] low = vector.values();
        if (type.bitWidth() == Long.SIZE) {
            MemorySegment.copy(low, 0, values, JAVA_LONG_UNALIGNED, row * Long.BYTES, count);
            return;
        }
        if (ColumnReader.holdsInts(type)) {
            MemorySegment ints = values.asSlice(row * Integer.BYTES, (long) count * Integer.BYTES);
            for (int i = 0; i < count; i++) {
                ints.setAtIndex(JAVA_INT_UNALIGNED, i, (int) low[i]);
            }
            return;
        }
        long[] high = vector.lanes[vector.lanes.length - 1];
        for (int i = 0; i < count; i++) {
            put(type, values, row + i, low[i], high[i]);
        }
    }

    public static void putBit(MemorySegment bits, long index, boolean set) {
        int others = bits.get(JAVA_BYTE, index >>> 3) & ~(1 << (index & 7));
        bits.set(JAVA_BYTE, index >>> 3, (byte) (others | (set ? 1 : 0) << (index & 7)));
    }
}
