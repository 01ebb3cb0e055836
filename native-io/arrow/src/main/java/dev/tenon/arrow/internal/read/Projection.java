package dev.tenon.arrow.internal.read;

import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.table.ColumnReader;
import dev.tenon.memory.internal.table.ColumnWriter;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.vector.NestedWriter;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/**
 * The columns that one scan wants, as a table of one slice of a batch after another. Dictionaries and views can repeat a
 * long value any number of times, so what needs converting is converted a slice at a time. For one thread at a time.
 */
final class Projection implements AutoCloseable {
    /** A table needs a column, even if the scan only counts rows. */
    private static final Schema STAND_IN = Schema.of(new Field("none", DataType.BOOLEAN, true));

    /** The widest value, which is more than an offset. */
    private static final int FIXED_BYTES = 16;

    private final List<Integer> columns;
    private final Schema schema;
    private final HeldBuffers converted;
    private final GrowingBuffer nestedBuffer;
    private final NestedWriter nested;

    Projection(Header header, List<Integer> wanted, ArrowMemory allocator) {
        this.columns = wanted.stream().filter(column -> column >= 0).toList();
        this.schema = columns.isEmpty()
                ? STAND_IN
                : new Schema(columns.stream().map(header.schema()::field).toList());
        this.converted = new HeldBuffers(allocator);
        this.nestedBuffer = new GrowingBuffer(allocator);
        this.nested = new NestedWriter(nestedBuffer);
        columns.forEach(header::requireReadable);
    }

    List<Integer> columns() {
        return columns;
    }

    Schema schema() {
        return schema;
    }

    /** Returns the request in the tables' column numbers. */
    ScanRequest translate(ScanRequest request) {
        Map<Integer, Integer> places = new HashMap<>();
        columns.forEach(column -> places.put(column, places.size()));
        return request.withColumns(request.columns().stream()
                .map(column -> places.getOrDefault(column, column))
                .toList());
    }

    /** Returns where a slice should end, at most at {@code end}, for its conversions to take about that many bytes. */
    int endWithin(Batch batch, int from, int end, long bytes) {
        List<Values> arrays = arraysOf(batch);
        List<IntToLongFunction> sizes = new ArrayList<>();
        long rowBytes = 0;
        for (int column = 0; column < arrays.size(); column++) {
            if (!(arrays.get(column) instanceof Values.InPlace)) {
                rowBytes += FIXED_BYTES;
                if (schema.field(column).type().bitWidth() == 0) {
                    sizes.add(sizesOf(arrays.get(column), schema.field(column).type()));
                }
            }
        }
        if (rowBytes == 0) {
            return end;
        }
        int to = from;
        for (long left = bytes; left > 0 && to < end; to++) {
            left -= rowBytes;
            for (int i = 0; i < sizes.size(); i++) {
                left -= sizes.get(i).applyAsLong(to);
            }
        }
        // The next slice can share the batch's bitmaps if it starts on a byte.
        return to == end || (to & -Byte.SIZE) <= from ? to : to & -Byte.SIZE;
    }

    /** Returns some rows of a batch, in place of the last slice. */
    SlicedTable slice(Batch batch, int from, int to) {
        converted.close();
        List<Values> arrays = arraysOf(batch);
        List<Column> slice = IntStream.range(0, arrays.size())
                .mapToObj(column -> arrays.get(column) instanceof Values.InPlace(Column whole)
                        ? view(whole, from, to - from)
                        : convert(arrays.get(column), schema.field(column).type(), from, to - from))
                .toList();
        return new SlicedTable(schema, List.of(slice), () -> {});
    }

    @Override
    public void close() {
        CloseHelper.closeAll(converted, nestedBuffer);
    }

    private IntToLongFunction sizesOf(Values array, DataType type) {
        return !NestedWriter.isNested(type)
                ? row -> array.isNull(row) ? 0 : array.size(row)
                : row -> {
                    nested.clear();
                    if (!array.isNull(row)) {
                        array.writeChildren(row, nested);
                    }
                    return nested.size();
                };
    }

    private List<Values> arraysOf(Batch batch) {
        return columns.isEmpty() ? List.of(Values.Fixed.allNull(batch.rows())) : batch.columns();
    }

    private Column view(Column whole, int from, int rows) {
        DataType type = whole.type();
        Column slice;
        MemorySegment offsets = whole.offsets();
        if (offsets != null) {
            long width = offsets.byteSize() / (whole.rowCount() + 1);
            slice = Column.ofVariable(type, rows, offsets.asSlice(from * width, (rows + 1L) * width), whole.values());
        } else {
            slice = Column.of(
                    type,
                    rows,
                    type.bitWidth() == 1
                            ? bits(whole.values(), from, rows)
                            : whole.values().asSlice(ColumnWriter.bytesFor(from, type.bitWidth())));
        }
        MemorySegment validity = whole.validity();
        return validity == null ? slice : slice.withValidity(bits(validity, from, rows));
    }

    private MemorySegment bits(MemorySegment bitmap, int from, int rows) {
        if (from % Byte.SIZE == 0) {
            return bitmap.asSlice(from / Byte.SIZE);
        }
        Column whole = Column.of(DataType.BOOLEAN, (long) from + rows, bitmap);
        MemorySegment shifted = converted.allocate(ColumnWriter.bytesFor(rows, 1));
        for (int row = 0; row < rows; row++) {
            ColumnWriter.putBit(shifted, row, ColumnReader.lane(whole, from + row, 0) != 0);
        }
        return shifted;
    }

    private Column convert(Values array, DataType type, int from, int rows) {
        MemorySegment validity = converted.allocate(ColumnWriter.bytesFor(rows, 1));
        if (NestedWriter.isNested(type)) {
            return convertNested(array, type, from, rows, validity).withValidity(validity);
        }
        if (type.bitWidth() == 0) {
            return convertVariable(array, type, from, rows, validity).withValidity(validity);
        }
        MemorySegment values = converted.allocate(ColumnWriter.bytesFor(rows, type.bitWidth()));
        boolean wide = type.bitWidth() > Long.SIZE;
        for (int row = 0; row < rows; row++) {
            boolean present = !array.isNull(from + row);
            ColumnWriter.putBit(validity, row, present);
            ColumnWriter.put(
                    type,
                    values,
                    row,
                    present ? array.lane(from + row, 0) : 0,
                    present && wide ? array.lane(from + row, 1) : 0);
        }
        return Column.of(type, rows, values).withValidity(validity);
    }

    private Column convertNested(Values array, DataType type, int from, int rows, MemorySegment validity) {
        MemorySegment offsets = converted.allocate((rows + 1L) * Long.BYTES);
        offsets.setAtIndex(JAVA_LONG_UNALIGNED, 0, 0);
        nested.clear();
        for (int row = 0; row < rows; row++) {
            boolean present = !array.isNull(from + row);
            ColumnWriter.putBit(validity, row, present);
            if (present) {
                array.writeChildren(from + row, nested);
            }
            offsets.setAtIndex(JAVA_LONG_UNALIGNED, row + 1L, nested.size());
        }
        return Column.ofVariable(
                type, rows, offsets, converted.allocate(nested.size()).copyFrom(nested.written()));
    }

    private Column convertVariable(Values array, DataType type, int from, int rows, MemorySegment validity) {
        MemorySegment offsets = converted.allocate((rows + 1L) * Long.BYTES);
        long total = 0;
        offsets.setAtIndex(JAVA_LONG_UNALIGNED, 0, 0);
        for (int row = 0; row < rows; row++) {
            boolean present = !array.isNull(from + row);
            ColumnWriter.putBit(validity, row, present);
            total += present ? array.size(from + row) : 0;
            offsets.setAtIndex(JAVA_LONG_UNALIGNED, row + 1L, total);
        }
        MemorySegment bytes = converted.allocate(total);
        for (int row = 0; row < rows; row++) {
            long start = offsets.getAtIndex(JAVA_LONG_UNALIGNED, row);
            long size = offsets.getAtIndex(JAVA_LONG_UNALIGNED, row + 1L) - start;
            if (size > 0) {
                MemorySegment.copy(array.bytes(from + row), 0, bytes, start, size);
            }
        }
        return Column.ofVariable(type, rows, offsets, bytes);
    }
}
