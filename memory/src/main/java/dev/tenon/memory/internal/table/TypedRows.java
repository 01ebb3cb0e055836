package dev.tenon.memory.internal.table;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Rows;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The typed getters of {@link Rows}, over the lanes and bytes that a subclass holds. */
abstract class TypedRows implements Rows {
    private final Schema schema;
    private final DataType[] types;

    TypedRows(Schema schema) {
        this.schema = schema;
        this.types = schema.fields().stream().map(Field::type).toArray(DataType[]::new);
    }

    /** Returns one lane of a fixed-width value, as a {@link Vector} would hold it. Checks the row. */
    abstract long lane(int column, long row, int lane);

    /** Copies a variable-width value that is not null. */
    abstract byte[] bytes(int column, long row);

    @Override
    public final Schema schema() {
        return schema;
    }

    @Override
    public final boolean getBoolean(int column, long row) {
        require(types[column].kind() == DataType.Kind.BOOLEAN, column, "getBoolean");
        return lane(column, row, 0) != 0;
    }

    @Override
    public final long getLong(int column, long row) {
        requireLongs(column, "getLong");
        return lane(column, row, 0);
    }

    final void requireLongs(int column, String getter) {
        switch (types[column].kind()) {
            case INT8, INT16, INT32, INT64, DATE, TIMESTAMP, TIME -> {}
            default -> throw wrongType(column, getter);
        }
    }

    final void requireDoubles(int column, String getter) {
        DataType.Kind kind = types[column].kind();
        require(kind == DataType.Kind.DOUBLE || kind == DataType.Kind.FLOAT, column, getter);
    }

    @Override
    public final double getDouble(int column, long row) {
        requireDoubles(column, "getDouble");
        return Double.longBitsToDouble(lane(column, row, 0));
    }

    @Override
    public final @Nullable BigDecimal getDecimal(int column, long row) {
        require(types[column].kind() == DataType.Kind.DECIMAL, column, "getDecimal");
        return (BigDecimal) get(column, row);
    }

    @Override
    public final @Nullable String getString(int column, long row) {
        DataType.Kind kind = types[column].kind();
        require(kind == DataType.Kind.STRING || kind == DataType.Kind.CELL, column, "getString");
        return (String) get(column, row);
    }

    @Override
    public final byte @Nullable [] getBytes(int column, long row) {
        require(types[column].bitWidth() == 0, column, "getBytes");
        return isNull(column, row) ? null : bytes(column, row);
    }

    @Override
    public final @Nullable Object get(int column, long row) {
        DataType type = types[column];
        if (isNull(column, row)) {
            return null;
        }
        return switch (PhysicalType.of(type)) {
            case BYTES -> Values.box(type, bytes(column, row));
            case WIDE -> Values.box(type, lane(column, row, 0), lane(column, row, 1));
            case WORD, NUMBER -> Values.box(type, lane(column, row, 0), 0);
        };
    }

    private void require(boolean fits, int column, String getter) {
        if (!fits) {
            throw wrongType(column, getter);
        }
    }

    private IllegalArgumentException wrongType(int column, String getter) {
        return new IllegalArgumentException(getter + " cannot read column "
                + Messages.quote(schema.field(column).name()) + ", which is " + types[column] + "; get reads any type");
    }
}
