package dev.tenon.arrow.internal.read;

import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;
import static java.util.Objects.requireNonNull;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.table.ColumnReader;
import dev.tenon.memory.internal.table.ColumnWriter;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.BaseVariableWidthViewVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Makes columns of vectors, and keeps the buffers behind them alive until it is cleared. For one thread at a time. */
final class Views {
    private static final long MILLIS_PER_DAY = 86_400_000;
    private static final MemorySegment NOTHING = MemorySegment.ofArray(new byte[0]);

    private final BufferAllocator allocator;
    private final List<ArrowBuf> held = new ArrayList<>();

    Views(BufferAllocator allocator) {
        this.allocator = allocator;
    }

    Column of(FieldVector vector, DictionaryProvider dictionaries, int rows) {
        if (vector.getValueCount() < rows) {
            throw new IllegalArgumentException(
                    "a vector has fewer values than its batch has rows, as it does once closed");
        }
        Column own = of(vector, rows);
        if (vector.getField().getDictionary() == null) {
            return own;
        }
        FieldVector values = Header.valuesOf(vector, dictionaries);
        return lookUp(own, of(values, values.getValueCount()));
    }

    void clear() {
        held.forEach(ArrowBuf::close);
        held.clear();
    }

    private Column of(FieldVector vector, int rows) {
        ArrowType arrow = vector.getField().getType();
        DataType type = requireNonNull(Types.of(arrow));
        if (rows == 0 || arrow instanceof ArrowType.Null) {
            Column blank = type.bitWidth() == 0 ? variable(type, rows, _ -> NOTHING) : fixed(type, rows, _ -> 0);
            return blank.withValidity(allocate(ColumnWriter.bytesFor(rows, 1)).fill((byte) 0));
        }
        Column values = values(vector, arrow, type, rows);
        return vector.getNullCount() == 0 ? values : values.withValidity(retain(vector.getValidityBuffer()));
    }

    private Column values(FieldVector vector, ArrowType arrow, DataType type, int rows) {
        if (vector instanceof BaseVariableWidthViewVector views) {
            return variable(type, rows, row -> views.isNull(row) ? NOTHING : MemorySegment.ofArray(views.get(row)));
        }
        MemorySegment data = retain(vector.getDataBuffer());
        return switch (arrow) {
            case ArrowType.Utf8 _, ArrowType.Binary _ -> withOffsets(vector, type, rows, Integer.BYTES, data);
            case ArrowType.LargeUtf8 _, ArrowType.LargeBinary _ -> withOffsets(vector, type, rows, Long.BYTES, data);
            case ArrowType.FixedSizeBinary fixed ->
                variable(type, rows, row -> data.asSlice((long) row * fixed.getByteWidth(), fixed.getByteWidth()));
            case ArrowType.Int integer
            when !integer.getIsSigned() -> {
                Column signed = Column.of(Types.integer(integer.getBitWidth()), rows, data);
                long mask = -1L >>> (Long.SIZE - integer.getBitWidth());
                yield fixed(type, rows, row -> ColumnReader.lane(signed, row, 0) & mask);
            }
            case ArrowType.FloatingPoint real
            when real.getPrecision() == FloatingPointPrecision.HALF ->
                fixed(
                        type,
                        rows,
                        row -> Double.doubleToRawLongBits(
                                Float.float16ToFloat(data.getAtIndex(JAVA_SHORT_UNALIGNED, row))));
            case ArrowType.Date date
            when date.getUnit() == DateUnit.MILLISECOND ->
                fixed(type, rows, row -> Math.floorDiv(data.getAtIndex(JAVA_LONG_UNALIGNED, row), MILLIS_PER_DAY));
            case ArrowType.Decimal _
            when type.bitWidth() == Long.SIZE ->
                fixed(type, rows, row -> data.getAtIndex(JAVA_LONG_UNALIGNED, 2L * row));
            default -> Column.of(type, rows, data);
        };
    }

    private Column withOffsets(FieldVector vector, DataType type, int rows, int offsetBytes, MemorySegment data) {
        return Column.ofVariable(
                type, rows, retain(vector.getOffsetBuffer()).asSlice(0, (rows + 1L) * offsetBytes), data);
    }

    private Column lookUp(Column indices, Column dictionary) {
        int rows = (int) indices.rowCount();
        DataType type = dictionary.type();
        IntToLongFunction entries =
                row -> Objects.checkIndex(ColumnReader.lane(indices, row, 0), dictionary.rowCount());
        IntPredicate present =
                row -> !ColumnReader.isNull(indices, row) && !ColumnReader.isNull(dictionary, entries.applyAsLong(row));
        Column column = type.bitWidth() == 0
                ? variable(
                        type,
                        rows,
                        row -> present.test(row) ? ColumnReader.bytes(dictionary, entries.applyAsLong(row)) : NOTHING)
                : fixed(
                        type,
                        rows,
                        row -> present.test(row) ? ColumnReader.lane(dictionary, entries.applyAsLong(row), 0) : 0,
                        row -> present.test(row) ? ColumnReader.lane(dictionary, entries.applyAsLong(row), 1) : 0);
        return column.withValidity(
                fixed(DataType.BOOLEAN, rows, row -> present.test(row) ? 1 : 0).values());
    }

    private Column fixed(DataType type, int rows, IntToLongFunction value) {
        return fixed(type, rows, value, _ -> 0);
    }

    private Column fixed(DataType type, int rows, IntToLongFunction low, IntToLongFunction high) {
        MemorySegment values = allocate(ColumnWriter.bytesFor(rows, type.bitWidth()));
        for (int row = 0; row < rows; row++) {
            ColumnWriter.put(
                    type, values, row, low.applyAsLong(row), type.bitWidth() > Long.SIZE ? high.applyAsLong(row) : 0);
        }
        return Column.of(type, rows, values);
    }

    private Column variable(DataType type, int rows, IntFunction<MemorySegment> value) {
        MemorySegment offsets = allocate((rows + 1L) * Long.BYTES).fill((byte) 0);
        long total = 0;
        for (int row = 0; row < rows; row++) {
            total += value.apply(row).byteSize();
            offsets.setAtIndex(JAVA_LONG_UNALIGNED, row + 1L, total);
        }
        MemorySegment bytes = allocate(total);
        for (int row = 0; row < rows; row++) {
            bytes.asSlice(offsets.getAtIndex(JAVA_LONG_UNALIGNED, row)).copyFrom(value.apply(row));
        }
        return Column.ofVariable(type, rows, offsets, bytes);
    }

    private MemorySegment allocate(long bytes) {
        held.add(allocator.buffer(bytes));
        return ArrowMemory.view(held.getLast()).asSlice(0, bytes);
    }

    private MemorySegment retain(ArrowBuf buffer) {
        buffer.getReferenceManager().retain();
        held.add(buffer);
        return ArrowMemory.view(buffer);
    }
}
