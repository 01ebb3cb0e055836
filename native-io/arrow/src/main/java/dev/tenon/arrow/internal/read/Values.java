package dev.tenon.arrow.internal.read;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.table.ColumnReader;
import dev.tenon.memory.internal.vector.NestedWriter;
import java.lang.foreign.MemorySegment;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.ObjIntConsumer;

/** One Arrow array, as values of Tenon's type. Every access is a checked one, and only rows that are not null are read. */
sealed interface Values {
    int length();

    boolean isNull(int row);

    /** Returns a lane of a fixed-width value. */
    default long lane(int row, int lane) {
        throw new IllegalStateException("the values have no fixed width");
    }

    /** Returns a variable-width value. */
    default MemorySegment bytes(int row) {
        throw new IllegalStateException("the values have a fixed width");
    }

    /** Writes the elements, entries or fields of a nested value. */
    default void writeChildren(int row, NestedWriter writer) {
        throw new IllegalStateException("the values are not nested");
    }

    /** Writes a row, which may be null, as a child of a nested value. */
    default void writeAsChild(int row, DataType type, NestedWriter writer) {
        if (isNull(row)) {
            writer.putNull();
        } else if (NestedWriter.isNested(type)) {
            long start = writer.begin();
            writeChildren(row, writer);
            writer.end(start);
        } else if (type.bitWidth() == 0) {
            writer.putBytes(bytes(row));
        } else {
            writer.putFixed(type, lane(row, 0), type.bitWidth() > Long.SIZE ? lane(row, 1) : 0);
        }
    }

    default long size(int row) {
        return bytes(row).byteSize();
    }

    /** An array that has the layout of a {@link Column}, and so needs no copy. */
    record InPlace(Column column) implements Values {
        @Override
        public int length() {
            return (int) column.rowCount();
        }

        @Override
        public boolean isNull(int row) {
            return ColumnReader.isNull(column, row);
        }

        @Override
        public long lane(int row, int lane) {
            return ColumnReader.lane(column, row, lane);
        }

        @Override
        public MemorySegment bytes(int row) {
            return ColumnReader.bytes(column, row);
        }
    }

    record Fixed(int length, IntPredicate nulls, IntToLongFunction low, IntToLongFunction high) implements Values {
        Fixed(int length, IntPredicate nulls, IntToLongFunction value) {
            this(length, nulls, value, _ -> 0);
        }

        static Fixed allNull(int length) {
            return new Fixed(length, _ -> true, _ -> 0);
        }

        @Override
        public boolean isNull(int row) {
            return nulls.test(row);
        }

        @Override
        public long lane(int row, int lane) {
            return (lane == 0 ? low : high).applyAsLong(row);
        }
    }

    record Variable(int length, IntPredicate nulls, IntToLongFunction sizes, IntFunction<MemorySegment> values)
            implements Values {
        @Override
        public boolean isNull(int row) {
            return nulls.test(row);
        }

        @Override
        public MemorySegment bytes(int row) {
            return values.apply(row);
        }

        @Override
        public long size(int row) {
            return sizes.applyAsLong(row);
        }
    }

    record Nested(int length, IntPredicate nulls, ObjIntConsumer<NestedWriter> children) implements Values {
        @Override
        public boolean isNull(int row) {
            return nulls.test(row);
        }

        @Override
        public void writeChildren(int row, NestedWriter writer) {
            children.accept(writer, row);
        }
    }

    /** Indices into a dictionary, or into the values of runs. */
    record Encoded(Values indices, Dictionary dictionary) implements Values {
        @Override
        public int length() {
            return indices.length();
        }

        @Override
        public boolean isNull(int row) {
            return indices.isNull(row) || dictionary.isNull(indices.lane(row, 0));
        }

        @Override
        public long lane(int row, int lane) {
            return dictionary.lane(indices.lane(row, 0), lane);
        }

        @Override
        public MemorySegment bytes(int row) {
            return dictionary.bytes(indices.lane(row, 0));
        }

        @Override
        public long size(int row) {
            return dictionary.size(indices.lane(row, 0));
        }

        @Override
        public void writeChildren(int row, NestedWriter writer) {
            dictionary.writeChildren(indices.lane(row, 0), writer);
        }
    }
}
