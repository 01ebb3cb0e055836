package dev.tenon.jdbc.internal;

import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Source;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.internal.table.SplitScannable;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A query or a table, which is one split. Its columns are all nullable, since drivers overlook outer joins. */
public final class JdbcSource implements SplitSource {
    private final Connections connections;
    private final String name;
    private final Sql query;
    private final @Nullable TableName table;
    private final Dialect dialect;
    private final List<String> labels = new ArrayList<>();
    private final List<SqlColumn> columns = new ArrayList<>();
    private final Schema schema;
    private final long estimatedRows;

    private JdbcSource(
            Connections connections, String name, Sql query, @Nullable TableName table, Connection connection)
            throws SQLException {
        this.connections = connections;
        this.name = name;
        this.query = query;
        this.table = table;
        this.dialect = Dialect.of(connection);
        try (PreparedStatement statement = query.prepare(connection)) {
            ResultSetMetaData described = statement.getMetaData();
            if (described == null || described.getColumnCount() == 0) {
                throw new SQLException("it gives no rows");
            }
            for (int column = 1; column <= described.getColumnCount(); column++) {
                labels.add(described.getColumnLabel(column));
                columns.add(dialect.column(new Dialect.Declared(
                        described.getColumnType(column),
                        String.valueOf(described.getColumnTypeName(column)).toLowerCase(Locale.ROOT),
                        described.getPrecision(column),
                        described.getScale(column),
                        described.isSigned(column))));
            }
        }
        List<String> names = ColumnNames.distinct(labels);
        this.schema = new Schema(IntStream.range(0, names.size())
                .mapToObj(column ->
                        new Field(names.get(column), columns.get(column).type(), true))
                .toList());
        this.estimatedRows = dialect.estimateRows(query, connection);
    }

    public static Source ofQuery(Connections connections, Sql query) {
        return describe(connections, "the query " + Messages.quote(query.text().strip()), query, null);
    }

    public static Source ofTable(Connections connections, TableName table) {
        return describe(connections, table.toString(), new Sql("SELECT * FROM ", List.of()), table);
    }

    private static Source describe(Connections connections, String name, Sql query, @Nullable TableName table) {
        try (Transaction transaction = connections.begin()) {
            Connection connection = transaction.connection;
            Sql whole = table == null ? query : new Sql(query.text() + table.quoted(connection), List.of());
            return new SplitScannable(new JdbcSource(connections, name, whole, table, connection), name);
        } catch (SQLException refused) {
            InvalidJoinException invalid = new InvalidJoinException("cannot read " + name + ": " + reason(refused)
                    + "; check the connection, the driver and the names, whose case counts");
            invalid.initCause(refused);
            throw invalid;
        }
    }

    /** Returns the first line of what a database has said, safe to print. */
    static String reason(Exception failure) {
        Exception first = failure instanceof SQLException batch && batch.getNextException() != null
                ? batch.getNextException()
                : failure;
        return Messages.printable(
                String.valueOf(first.getMessage()).lines().findFirst().orElse(""));
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public long estimatedRows() {
        return estimatedRows;
    }

    @Override
    public int splitCount() {
        return 1;
    }

    @Override
    public Reader open(int split, Request request) {
        List<Integer> wanted =
                request.columns().names().stream().map(schema::indexOf).toList();
        List<ResultReader.Wanted> read = IntStream.range(0, wanted.size())
                .mapToObj(place -> new ResultReader.Wanted(
                        request.columns().field(place).name(),
                        columns.get(wanted.get(place)),
                        1 + (table == null ? wanted.get(place) : place)))
                .toList();
        return new ResultReader(
                connections,
                name,
                read,
                connection -> table == null
                        ? query.prepare(connection)
                        : select(table, wanted, request.ranges(), connection));
    }

    private PreparedStatement select(TableName from, List<Integer> wanted, List<Range> ranges, Connection connection)
            throws SQLException {
        List<Bound> bounds = ranges.stream().flatMap(this::boundsOf).toList();
        StringBuilder sql = new StringBuilder(
                "SELECT " + TableName.quoteAll(wanted.stream().map(labels::get).toList(), ", ", connection) + " FROM "
                        + from.quoted(connection));
        for (int index = 0; index < bounds.size(); index++) {
            Bound bound = bounds.get(index);
            sql.append(index == 0 ? " WHERE " : " AND ")
                    .append(TableName.quote(labels.get(bound.column), connection))
                    .append(bound.operator)
                    .append("?");
        }
        PreparedStatement statement = new Sql(sql.toString(), List.of()).prepare(connection);
        try {
            for (int index = 0; index < bounds.size(); index++) {
                Bound bound = bounds.get(index);
                dialect.bind(statement, index + 1, columns.get(bound.column).type(), bound.value);
            }
            return statement;
        } catch (SQLException | RuntimeException failed) {
            CloseHelper.quietClose(statement);
            throw failed;
        }
    }

    private Stream<Bound> boundsOf(Range range) {
        int column = schema.indexOf(range.column());
        if (!columns.get(column).comparesAlike()) {
            return Stream.empty();
        }
        if (range.min() instanceof String || range.max() instanceof String) {
            return range.min() instanceof String text && text.equals(range.max()) && text.indexOf(0) < 0
                    ? Stream.of(new Bound(column, " = ", text))
                    : Stream.empty();
        }
        return Stream.concat(
                Stream.ofNullable(range.min())
                        .filter(JdbcSource::isPortable)
                        .map(min -> new Bound(column, " >= ", min)),
                Stream.ofNullable(range.max())
                        .filter(JdbcSource::isPortable)
                        .map(max -> new Bound(column, " <= ", max)));
    }

    /** Databases refuse dates outside their own calendars. */
    private static boolean isPortable(Object bound) {
        return switch (bound) {
            case LocalDate date -> date.getYear() >= 1 && date.getYear() <= 9999;
            case Instant instant -> isPortable(LocalDate.ofInstant(instant, ZoneOffset.UTC));
            default -> bound instanceof Long || bound instanceof BigDecimal;
        };
    }

    private record Bound(int column, String operator, Object value) {}
}
