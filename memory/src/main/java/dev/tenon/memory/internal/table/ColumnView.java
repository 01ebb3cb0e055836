package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;

/** Shows one vector of a {@link HeapBatch} as a read-only {@link Column}. It copies only what is laid out otherwise, into buffers that it reuses. */
final class ColumnView {
    private final DataType type;
    private final MemorySegment converted;
    private final MemorySegment validity;

    ColumnView(DataType type, int capacity) {
        int bits = type.bitWidth() == 0 ? Integer.SIZE : type.bitWidth() == Long.SIZE ? 0 : type.bitWidth();
        this.type = type;
        this.converted = ColumnWriter.onHeap(ColumnWriter.bytesFor(capacity + 1L, bits));
        this.validity = ColumnWriter.onHeap(ColumnWriter.bytesFor(capacity, 1));
    }

    /** The vector's variable-width values lie back to back in {@code bytes}. */
    Column of(Vector vector, int count, byte[] bytes) {
        Column column = type.bitWidth() == 0 ? variable(vector, count, bytes) : fixed(vector, count);
        if (!vector.hasNulls) {
            return column;
        }
        for (int row = 0; row < count; row++) {
            ColumnWriter.putBit(validity, row, !vector.nulls[row]);
        }
        return column.withValidity(first(validity, count, 1));
    }

    private Column fixed(Vector vector, int count) {
        if (type.bitWidth() == Long.SIZE) {
            return Column.of(type, count, first(MemorySegment.ofArray(vector.values()), count, Long.SIZE));
        }
        ColumnWriter.put(type, converted, 0, vector, count);
        return Column.of(type, count, first(converted, count, type.bitWidth()));
    }

    private Column variable(Vector vector, int count, byte[] bytes) {
        int end = 0;
        for (int row = 0; row < count; row++) {
            end += (int) vector.lengths()[row];
            converted.setAtIndex(JAVA_INT, row + 1L, end);
        }
        MemorySegment values = MemorySegment.ofArray(bytes).asSlice(count == 0 ? 0 : vector.values()[0], end);
        return Column.ofVariable(type, count, first(converted, count + 1, Integer.SIZE), values.asReadOnly());
    }

    private static MemorySegment first(MemorySegment values, int count, int bits) {
        return values.asSlice(0, ColumnWriter.bytesFor(count, bits)).asReadOnly();
    }
}
