package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;
import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Reads the layouts of a {@link Column}. The memory may be a caller's, so every access is a checked one. */
public final class ColumnReader {
    private ColumnReader() {}

    public static boolean isNull(Column column, long row) {
        MemorySegment validity = column.validity();
        return validity != null && bit(validity, row) == 0;
    }

    public static long lane(Column column, long row, int lane) {
        MemorySegment values = column.values();
        return switch (column.type().bitWidth()) {
            case 1 -> bit(values, row);
            case 8 -> values.get(JAVA_BYTE, row);
            case 16 -> values.getAtIndex(JAVA_SHORT_UNALIGNED, row);
            case 32 ->
                column.type().kind() == DataType.Kind.FLOAT
                        ? Double.doubleToRawLongBits(values.getAtIndex(JAVA_FLOAT_UNALIGNED, row))
                        : values.getAtIndex(JAVA_INT_UNALIGNED, row);
            case 64 -> values.getAtIndex(JAVA_LONG_UNALIGNED, row);
            default -> values.getAtIndex(JAVA_LONG_UNALIGNED, 2 * row + lane);
        };
    }

    public static MemorySegment bytes(Column column, long row) {
        return column.values().asSlice(offset(column, row), valueBytes(column, row, 1));
    }

    /** Returns the bytes that the values of these rows span. */
    static long valueBytes(Column column, long from, long count) {
        long start = offset(column, from);
        long end = offset(column, from + count);
        if (start < 0 || end < start || end > column.values().byteSize()) {
            throw badOffsets(from);
        }
        return end - start;
    }

    static void readFixed(Column column, long from, int count, Vector into) {
        DataType type = column.type();
        if (type.bitWidth() == Long.SIZE) {
            MemorySegment.copy(column.values(), JAVA_LONG_UNALIGNED, from * Long.BYTES, into.values(), 0, count);
        } else if (holdsInts(type)) {
            widen(column.values(), from, count, into.values());
        } else {
            for (int lane = 0; lane < into.lanes.length; lane++) {
                long[] target = into.lanes[lane];
                for (int i = 0; i < count; i++) {
                    target[i] = lane(column, from + i, lane);
                }
            }
        }
        readNulls(column, from, count, into);
    }

    /** Copies the values' bytes into the scratch buffer, if there is one, and points the vector at them. */
    static void readVariable(Column column, long from, int count, Vector into, @Nullable ScratchBuffer scratch) {
        long[] addresses = into.values();
        long[] lengths = into.lengths();
        long first = offset(column, from);
        long bytes = valueBytes(column, from, count);
        long copy = scratch == null ? column.values().address() + first : scratch.atLeast(bytes + Long.BYTES);
        if (scratch != null) {
            MemorySegment.copy(column.values(), first, Raw.covering(copy, bytes), copy, bytes);
        }

        MemorySegment offsets = requireNonNull(column.offsets());
        if (hasLongOffsets(column, offsets)) {
            MemorySegment.copy(offsets, JAVA_LONG_UNALIGNED, (from + 1) * Long.BYTES, lengths, 0, count);
        } else {
            widen(offsets, from + 1, count, lengths);
        }
        // Addresses come from one reading of each offset, checked here, even if the caller is changing them.
        long start = 0;
        long negative = 0;
        for (int i = 0; i < count; i++) {
            long end = lengths[i] - first;
            addresses[i] = copy + start;
            lengths[i] = end - start;
            negative |= end | (end - start) | (Vector.MAX_VALUE_BYTES - (end - start));
            start = end;
        }
        if (negative < 0 || start != bytes) {
            throw badOffsets(from);
        }
        readNulls(column, from, count, into);
    }

    /** Reads the listed rows, which count from {@code from}. Strings are as for {@link #readVariable}. */
    static void readRows(
            Column column, long from, int[] rows, int count, Vector into, @Nullable ScratchBuffer scratch) {
        if (column.offsets() != null) {
            readValues(column, from, rows, count, into, scratch);
        } else if (column.type().bitWidth() == Long.SIZE) {
            pickLongs(column.values(), from, rows, count, into.values());
        } else if (holdsInts(column.type())) {
            pickInts(column.values(), from, rows, count, into.values());
        } else {
            for (int lane = 0; lane < into.lanes.length; lane++) {
                for (int i = 0; i < count; i++) {
                    into.lanes[lane][i] = lane(column, from + rows[i], lane);
                }
            }
        }
        into.hasNulls = false;
        for (int i = 0; column.validity() != null && i < count; i++) {
            if (isNull(column, from + rows[i])) {
                into.setNull(i);
            }
        }
    }

    private static void readValues(
            Column column, long from, int[] rows, int count, Vector into, @Nullable ScratchBuffer scratch) {
        long[] addresses = into.values();
        long[] lengths = into.lengths();
        pickOffsets(column, from, rows, count, addresses);
        pickOffsets(column, from + 1, rows, count, lengths);
        long size = column.values().byteSize();
        long total = 0;
        long negative = 0;
        for (int i = 0; i < count; i++) {
            long length = lengths[i] - addresses[i];
            negative |= addresses[i] | lengths[i] | length | (size - lengths[i]) | (Vector.MAX_VALUE_BYTES - length);
            lengths[i] = length;
            total += length;
        }
        if (negative < 0) {
            throw badOffsets(from);
        }
        if (scratch == null) {
            long start = column.values().address();
            for (int i = 0; i < count; i++) {
                addresses[i] += start;
            }
            return;
        }
        long copy = scratch.atLeast(total + Long.BYTES);
        MemorySegment target = Raw.covering(copy, total);
        for (int i = 0; i < count; i++) {
            MemorySegment.copy(column.values(), addresses[i], target, copy, lengths[i]);
            addresses[i] = copy;
            copy += lengths[i];
        }
    }

    private static void pickOffsets(Column column, long from, int[] rows, int count, long[] target) {
        MemorySegment offsets = requireNonNull(column.offsets());
        if (hasLongOffsets(column, offsets)) {
            pickLongs(offsets, from, rows, count, target);
        } else {
            pickInts(offsets, from, rows, count, target);
        }
    }

    private static void pickLongs(MemorySegment longs, long from, int[] rows, int count, long[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = longs.getAtIndex(JAVA_LONG_UNALIGNED, from + rows[i]);
        }
    }

    private static void pickInts(MemorySegment ints, long from, int[] rows, int count, long[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = ints.getAtIndex(JAVA_INT_UNALIGNED, from + rows[i]);
        }
    }

    static boolean holdsInts(DataType type) {
        return type.bitWidth() == Integer.SIZE && type.kind() != DataType.Kind.FLOAT;
    }

    private static void widen(MemorySegment ints, long from, int count, long[] target) {
        MemorySegment slice = ints.asSlice(from * Integer.BYTES, (long) count * Integer.BYTES);
        for (int i = 0; i < count; i++) {
            target[i] = slice.getAtIndex(JAVA_INT_UNALIGNED, i);
        }
    }

    private static void readNulls(Column column, long from, int count, Vector into) {
        into.hasNulls = false;
        MemorySegment validity = column.validity();
        if (validity == null) {
            return;
        }
        for (long at = from >>> 3; at << 3 < from + count; at++) {
            for (int missing = ~validity.get(JAVA_BYTE, at) & 0xFF; missing != 0; missing &= missing - 1) {
                long row = (at << 3) + Integer.numberOfTrailingZeros(missing) - from;
                if (row >= 0 && row < count) {
                    into.setNull((int) row);
                }
            }
        }
    }

    private static long offset(Column column, long row) {
        MemorySegment offsets = requireNonNull(column.offsets());
        return hasLongOffsets(column, offsets)
                ? offsets.getAtIndex(JAVA_LONG_UNALIGNED, row)
                : offsets.getAtIndex(JAVA_INT_UNALIGNED, row);
    }

    private static boolean hasLongOffsets(Column column, MemorySegment offsets) {
        return offsets.byteSize() == (column.rowCount() + 1) * Long.BYTES;
    }

    private static long bit(MemorySegment bits, long index) {
        return bits.get(JAVA_BYTE, index >>> 3) >> (index & 7) & 1;
    }

    private static DataException badOffsets(long row) {
        return new DataException("a column's offsets are invalid at or after row " + row
                + ": they must ascend, stay inside its bytes, and span at most 1 GiB a value");
    }
}
