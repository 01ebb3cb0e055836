package dev.tenon.jdbc.internal;

import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.sql.Array;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** PostgreSQL, whose driver reports several types as others that they are not. */
final class PostgreSql extends Dialect {
    private static final Pattern EXPLAINABLE = Pattern.compile("(?is)\\s*(select|with|table|values)\\b[^;]*");
    private static final Pattern ESTIMATE = Pattern.compile(" rows=(\\d{1,18}) width=");

    /** The codes of an array's elements, which the driver gives only with a value. */
    private static final Map<String, Integer> ELEMENT_CODES = Map.of(
            "int2",
            Types.SMALLINT,
            "int4",
            Types.INTEGER,
            "int8",
            Types.BIGINT,
            "float4",
            Types.REAL,
            "float8",
            Types.DOUBLE,
            "numeric",
            Types.NUMERIC,
            "bytea",
            Types.BINARY,
            "time",
            Types.TIME);

    @Override
    SqlColumn column(Declared declared) {
        if (declared.code() == Types.ARRAY) {
            String element = declared.name().replaceFirst("^_", "");
            return list(column(new Declared(
                    ELEMENT_CODES.getOrDefault(element, Types.OTHER),
                    element,
                    declared.precision(),
                    declared.scale(),
                    true)));
        }
        return switch (declared.name()) {
            case "bool" -> new SqlColumn(DataType.BOOLEAN, ResultSet::getBoolean, false);
            case "oid" -> new SqlColumn(DataType.INT64, ResultSet::getLong, false);
            case "text", "varchar" -> new SqlColumn(DataType.STRING, ResultSet::getString, true);
            case "money", "timetz" -> SqlColumn.TEXT;
            case "uuid" -> SqlColumn.tagged(TypeAnnotation.Tag.UUID);
            case "json", "jsonb" -> SqlColumn.tagged(TypeAnnotation.Tag.JSON);
            case "date" -> SqlColumn.of(DataType.DATE, LocalDate.class, PostgreSqlText::finite);
            case "timestamp" ->
                SqlColumn.of(
                        SqlColumn.TIMESTAMP,
                        LocalDateTime.class,
                        time -> PostgreSqlText.finite(time.toInstant(ZoneOffset.UTC)));
            case "timestamptz" ->
                SqlColumn.of(
                        SqlColumn.ZONED_TIMESTAMP,
                        OffsetDateTime.class,
                        time -> PostgreSqlText.finite(time.toInstant()));
            case "interval" ->
                new SqlColumn(
                        DataType.INTERVAL, (rows, column) -> PostgreSqlText.isoInterval(rows.getString(column)), false);
            default -> super.column(declared);
        };
    }

    /** Text with a semicolon might be several statements, of which all but the first would be run. */
    @Override
    long estimateRows(Sql query, Connection connection) throws SQLException {
        if (!EXPLAINABLE.matcher(query.text()).matches()) {
            return -1;
        }
        try (PreparedStatement statement = new Sql("EXPLAIN " + query.text(), query.parameters()).prepare(connection);
                ResultSet plan = statement.executeQuery()) {
            Matcher estimate = ESTIMATE.matcher(plan.next() ? plan.getString(1) : "");
            return estimate.find() ? Long.parseLong(estimate.group(1)) : -1;
        }
    }

    @Override
    @Nullable
    String typeName(DataType type) {
        return switch (type.kind()) {
            case BINARY -> "BYTEA";
            case INTERVAL -> "INTERVAL";
            case STRING ->
                TypeAnnotation.Tag.UUID.equals(TypeAnnotation.of(type))
                        ? "UUID"
                        : TypeAnnotation.Tag.JSON.equals(TypeAnnotation.of(type)) ? "JSONB" : "TEXT";
            case LIST -> {
                DataType element = type.children().getFirst().type();
                yield element.children().isEmpty() ? typeName(element) + "[]" : null;
            }
            default -> super.typeName(type);
        };
    }

    /** Text of no stated type is read by the server as the column's, whatever that is, and whatever the session's time zone. */
    @Override
    void bind(PreparedStatement statement, int index, DataType type, @Nullable Object value) throws SQLException {
        switch (value) {
            case null -> statement.setNull(index, Types.OTHER);
            case Number _, Boolean _, byte[] _ -> statement.setObject(index, value);
            default -> statement.setObject(index, PostgreSqlText.spell(value), Types.OTHER);
        }
    }

    private static SqlColumn list(SqlColumn element) {
        return new SqlColumn(
                DataType.list(element.type()),
                (rows, column) -> {
                    Array array = rows.getArray(column);
                    if (array == null) {
                        return null;
                    }
                    List<@Nullable Object> elements = new ArrayList<>();
                    try (ResultSet numbered = array.getResultSet()) {
                        if (numbered.getMetaData().getColumnType(2) == Types.ARRAY) {
                            throw new SQLException("it holds an array of several dimensions");
                        }
                        while (numbered.next()) {
                            elements.add(element.read(numbered, 2));
                        }
                    }
                    return elements;
                },
                false);
    }
}
