package dev.tenon.memory;

import dev.tenon.memory.internal.table.JavaType;
import dev.tenon.memory.internal.table.RecordType;
import dev.tenon.memory.internal.text.ColumnNames;
import java.math.BigDecimal;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows that can be read by position, and their columns also by name, which is slower. A column or row out of range throws
 * {@link IndexOutOfBoundsException}, and an unknown name or a getter of the wrong type {@link IllegalArgumentException}.
 * Getters of primitives read null as zero.
 */
public interface Rows {
    Schema schema();

    long rowCount();

    boolean isNull(int column, long row);

    boolean getBoolean(int column, long row);

    /** Reads an integer of any width, a date as days, or a time or timestamp in its own unit. */
    long getLong(int column, long row);

    /** Reads a float or a double. */
    double getDouble(int column, long row);

    @Nullable
    BigDecimal getDecimal(int column, long row);

    /** Reads a string or a cell. */
    @Nullable
    String getString(int column, long row);

    /** Copies a binary value, or the UTF-8 bytes of a string or cell. */
    byte @Nullable [] getBytes(int column, long row);

    /**
     * Reads any value as a {@code Boolean}, {@code Long}, {@code Float}, {@code Double}, {@code BigDecimal},
     * {@code LocalDate}, {@code Instant}, {@code LocalTime}, {@code String} or {@code byte[]}. An interval is a string of
     * ISO 8601, a list is a {@code List}, and a map or a struct is a {@code Map} in its own order.
     */
    @Nullable
    Object get(int column, long row);

    /**
     * Reads a value as a class that holds it exactly: a primitive or its wrapper, {@code String}, {@code byte[]}, {@code BigDecimal},
     * {@code BigInteger}, {@code UUID}, an enum, a record for a struct, or {@code LocalDate}, {@code LocalTime}, {@code LocalDateTime},
     * {@code Instant}, {@code OffsetDateTime}, {@code ZonedDateTime} or {@code Duration}. Timestamps are in UTC.
     */
    default <T> @Nullable T get(int column, long row, Class<T> type) {
        return JavaType.read(type, schema().field(column), get(column, row));
    }

    default <T> @Nullable T get(String column, long row, Class<T> type) {
        return get(ColumnNames.indexIn(schema(), column), row, type);
    }

    default boolean isNull(String column, long row) {
        return isNull(ColumnNames.indexIn(schema(), column), row);
    }

    default boolean getBoolean(String column, long row) {
        return getBoolean(ColumnNames.indexIn(schema(), column), row);
    }

    default long getLong(String column, long row) {
        return getLong(ColumnNames.indexIn(schema(), column), row);
    }

    default double getDouble(String column, long row) {
        return getDouble(ColumnNames.indexIn(schema(), column), row);
    }

    default @Nullable BigDecimal getDecimal(String column, long row) {
        return getDecimal(ColumnNames.indexIn(schema(), column), row);
    }

    default @Nullable String getString(String column, long row) {
        return getString(ColumnNames.indexIn(schema(), column), row);
    }

    default byte @Nullable [] getBytes(String column, long row) {
        return getBytes(ColumnNames.indexIn(schema(), column), row);
    }

    default @Nullable Object get(String column, long row) {
        return get(ColumnNames.indexIn(schema(), column), row);
    }

    /** Returns copies of the rows, which stay valid when these expire. */
    default Stream<Row> stream() {
        return LongStream.range(0, rowCount()).mapToObj(row -> new Row(this, row));
    }

    /**
     * Returns the rows as records. Each component is the column of its name, in any case and with or without underscores, read as
     * {@link #get(int, long, Class)} does. It may also be a {@code List}, {@code Set} or {@code Map} of such values.
     */
    default <R extends Record> Stream<R> stream(Class<R> type) {
        RecordType<R>.Reader reader = RecordType.of(type).reader(schema());
        return LongStream.range(0, rowCount()).mapToObj(row -> reader.read(this, row));
    }
}
