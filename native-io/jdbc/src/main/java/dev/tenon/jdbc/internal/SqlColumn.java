package dev.tenon.jdbc.internal;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How one column of a result is read.
 *
 * @param comparesAlike whether the database orders its values as Tenon does, or for text, at least finds the equal ones
 */
record SqlColumn(DataType type, Getter getter, boolean comparesAlike) {
    /** Reads a value that is not null as {@link Column#ofValues} takes it. For a null it may return anything. */
    interface Getter {
        @Nullable
        Object get(ResultSet rows, int column) throws SQLException;
    }

    static final SqlColumn TEXT = new SqlColumn(DataType.STRING, ResultSet::getString, false);

    /** For values of no one type, such as numbers of any scale. No digit is lost. */
    static final SqlColumn UNTYPED = new SqlColumn(DataType.CELL, ResultSet::getString, false);

    static final DataType TIMESTAMP = DataType.timestamp(TimeUnit.MICROSECONDS);
    static final DataType ZONED_TIMESTAMP = TypeAnnotation.annotate(TIMESTAMP, TypeAnnotation.Zone.UTC);

    static SqlColumn tagged(TypeAnnotation.Tag tag) {
        return new SqlColumn(TypeAnnotation.annotate(DataType.STRING, tag), ResultSet::getString, false);
    }

    /** Converts the objects of one class, which the driver is asked for. */
    static <T> SqlColumn of(DataType type, Class<T> asked, Function<T, Object> convert) {
        return new SqlColumn(
                type,
                (rows, column) -> {
                    T value = rows.getObject(column, asked);
                    return value == null ? null : convert.apply(value);
                },
                true);
    }

    @Nullable
    Object read(ResultSet rows, int column) throws SQLException {
        Object value = getter.get(rows, column);
        return value == null || rows.wasNull() ? null : value;
    }
}
