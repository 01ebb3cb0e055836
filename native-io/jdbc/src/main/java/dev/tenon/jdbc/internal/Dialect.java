package dev.tenon.jdbc.internal;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Rows;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Maps a database's types to Tenon's and back. This class goes by the standards of SQL and JDBC. */
sealed class Dialect permits PostgreSql, Sqlite {
    private static final int MAX_PRECISION = 38;
    private static final int MAX_256_PRECISION = 76;

    /** What a driver says of a column. {@code code} is one of {@link Types}, and the name is in lower case. */
    record Declared(int code, String name, int precision, int scale, boolean signed) {}

    static Dialect of(Connection connection) throws SQLException {
        return switch (connection.getMetaData().getDatabaseProductName()) {
            case "PostgreSQL" -> new PostgreSql();
            case "SQLite" -> new Sqlite();
            case null, default -> new Dialect();
        };
    }

    /** A type that Tenon does not have is read as its text. */
    SqlColumn column(Declared declared) {
        return switch (declared.code) {
            case Types.BOOLEAN -> new SqlColumn(DataType.BOOLEAN, ResultSet::getBoolean, false);
            case Types.TINYINT, Types.SMALLINT ->
                new SqlColumn(declared.signed ? DataType.INT16 : DataType.INT32, ResultSet::getInt, true);
            case Types.INTEGER ->
                declared.signed
                        ? new SqlColumn(DataType.INT32, ResultSet::getInt, true)
                        : new SqlColumn(DataType.INT64, ResultSet::getLong, true);
            case Types.BIGINT ->
                declared.signed
                        ? new SqlColumn(DataType.INT64, ResultSet::getLong, true)
                        : decimal(20, 0, ResultSet::getBigDecimal);
            case Types.REAL -> new SqlColumn(DataType.FLOAT, ResultSet::getFloat, false);
            case Types.FLOAT, Types.DOUBLE -> new SqlColumn(DataType.DOUBLE, ResultSet::getDouble, false);
            case Types.NUMERIC, Types.DECIMAL -> decimal(declared.precision, declared.scale, ResultSet::getBigDecimal);
            case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
                new SqlColumn(DataType.BINARY, ResultSet::getBytes, false);
            case Types.DATE -> SqlColumn.of(DataType.DATE, LocalDate.class, date -> date);
            case Types.TIME -> SqlColumn.of(DataType.time(unit(declared)), LocalTime.class, time -> time);
            case Types.TIMESTAMP ->
                SqlColumn.of(
                        DataType.timestamp(unit(declared)),
                        LocalDateTime.class,
                        time -> time.toInstant(ZoneOffset.UTC));
            case Types.TIMESTAMP_WITH_TIMEZONE ->
                SqlColumn.of(
                        TypeAnnotation.annotate(DataType.timestamp(unit(declared)), TypeAnnotation.Zone.UTC),
                        OffsetDateTime.class,
                        OffsetDateTime::toInstant);
            default -> SqlColumn.TEXT;
        };
    }

    /** Returns the rows that the database expects a query to give, or -1. */
    long estimateRows(Sql query, Connection connection) throws SQLException {
        return -1;
    }

    /** Returns the type that a new table's column gets, or null if the database has none. */
    @Nullable
    String typeName(DataType type) {
        return switch (type.kind()) {
            case BOOLEAN -> "BOOLEAN";
            case INT8, INT16 -> "SMALLINT";
            case INT32 -> "INTEGER";
            case INT64 -> "BIGINT";
            case FLOAT -> "REAL";
            case DOUBLE -> "DOUBLE PRECISION";
            case DECIMAL, DECIMAL256 -> "DECIMAL(" + type.precision() + "," + type.scale() + ")";
            case DATE -> "DATE";
            case TIME -> "TIME";
            case TIMESTAMP -> isZoned(type) ? "TIMESTAMP WITH TIME ZONE" : "TIMESTAMP";
            case STRING, CELL, INTERVAL -> "TEXT";
            case BINARY -> "BLOB";
            case LIST, MAP, STRUCT -> null;
        };
    }

    /** Binds a value as {@link Rows#get} gives it. */
    void bind(PreparedStatement statement, int index, DataType type, @Nullable Object value) throws SQLException {
        statement.setObject(
                index,
                value instanceof Instant instant
                        ? (isZoned(type)
                                ? instant.atOffset(ZoneOffset.UTC)
                                : LocalDateTime.ofInstant(instant, ZoneOffset.UTC))
                        : value);
    }

    static SqlColumn decimal(int precision, int scale, SqlColumn.Getter getter) {
        if (precision < 1 || precision > MAX_256_PRECISION || scale < 0 || scale > precision) {
            return SqlColumn.UNTYPED;
        }
        return new SqlColumn(
                precision > MAX_PRECISION ? DataType.decimal256(precision, scale) : DataType.decimal(precision, scale),
                getter,
                true);
    }

    static boolean isZoned(DataType type) {
        return TypeAnnotation.of(type) instanceof TypeAnnotation.Zone;
    }

    private static TimeUnit unit(Declared declared) {
        return declared.scale > 6 ? TimeUnit.NANOSECONDS : TimeUnit.MICROSECONDS;
    }
}
