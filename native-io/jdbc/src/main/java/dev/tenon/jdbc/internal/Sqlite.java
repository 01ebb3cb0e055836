package dev.tenon.jdbc.internal;

import dev.tenon.memory.DataType;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * SQLite, where a column may hold values of any type, whatever it was declared as. The driver would turn a misfit into 0, so values
 * are read as they are stored, and their columns refuse them. Dates and times are text of ISO 8601, as for SQLite's own functions.
 */
final class Sqlite extends Dialect {
    /** A decimal column stores doubles, which hold this many digits. */
    private static final int MAX_EXACT_DIGITS = 15;

    private static final DateTimeFormatter TIME = DateTimeFormatter.ISO_LOCAL_TIME;

    @Override
    SqlColumn column(Declared declared) {
        String name = declared.name();
        if (name.contains("int")) {
            return new SqlColumn(DataType.INT64, ResultSet::getObject, true);
        }
        if (name.contains("char") || name.contains("clob") || name.contains("text")) {
            return SqlColumn.TEXT;
        }
        if (name.contains("real") || name.contains("floa") || name.contains("doub")) {
            return stored(DataType.DOUBLE, value -> value instanceof Number number ? number.doubleValue() : value);
        }
        return switch (name) {
            case "blob" -> new SqlColumn(DataType.BINARY, ResultSet::getBytes, false);
            case "bool", "boolean" ->
                stored(DataType.BOOLEAN, value -> value.equals(0) || value.equals(1) ? value.equals(1) : value);
            case "date" -> new SqlColumn(DataType.DATE, Sqlite::date, false);
            case "time" -> stored(DataType.time(TimeUnit.MICROSECONDS), value -> LocalTime.parse(value.toString()));
            case "datetime", "timestamp" -> new SqlColumn(SqlColumn.TIMESTAMP, Sqlite::instant, false);
            case "decimal", "numeric" -> {
                // An expression has no precision, and so is untyped.
                SqlColumn decimal = decimal(declared.precision(), declared.scale(), ResultSet::getBigDecimal);
                yield new SqlColumn(decimal.type(), decimal.getter(), false);
            }
            default -> SqlColumn.UNTYPED;
        };
    }

    @Override
    @Nullable
    String typeName(DataType type) {
        return type.precision() > MAX_EXACT_DIGITS
                ? "TEXT"
                : type.kind() == DataType.Kind.TIMESTAMP ? "TIMESTAMP" : super.typeName(type);
    }

    @Override
    void bind(PreparedStatement statement, int index, DataType type, @Nullable Object value) throws SQLException {
        statement.setObject(
                index,
                switch (value) {
                    case BigDecimal decimal -> decimal.toPlainString();
                    case LocalDate date -> date.toString();
                    case LocalTime time -> TIME.format(time);
                    case Instant instant ->
                        LocalDate.ofInstant(instant, ZoneOffset.UTC) + " "
                                + TIME.format(LocalTime.ofInstant(instant, ZoneOffset.UTC));
                    case null, default -> value;
                });
    }

    private static SqlColumn stored(DataType type, UnaryOperator<Object> convert) {
        return new SqlColumn(
                type,
                (rows, column) -> {
                    Object value = rows.getObject(column);
                    return value == null ? null : convert.apply(value);
                },
                false);
    }

    private static @Nullable Object date(ResultSet rows, int column) throws SQLException {
        LocalDateTime time = rows.getObject(column) instanceof Number
                ? rows.getTimestamp(column).toLocalDateTime()
                : parse(rows.getString(column));
        return time != null && time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time;
    }

    /** A number is in whichever unit the driver has been told to store. */
    private static @Nullable Object instant(ResultSet rows, int column) throws SQLException {
        if (rows.getObject(column) instanceof Number) {
            return rows.getTimestamp(column).toInstant();
        }
        LocalDateTime time = parse(rows.getString(column));
        return time == null ? null : time.toInstant(ZoneOffset.UTC);
    }

    /** Returns the time in UTC. */
    private static @Nullable LocalDateTime parse(@Nullable String text) {
        if (text == null) {
            return null;
        }
        String iso = text.replace(' ', 'T');
        return switch (DateTimeFormatter.ISO_DATE_TIME.parseBest(
                iso.contains("T") ? iso : iso + "T00:00", OffsetDateTime::from, LocalDateTime::from)) {
            case OffsetDateTime zoned ->
                zoned.withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime();
            case Object local -> (LocalDateTime) local;
        };
    }
}
