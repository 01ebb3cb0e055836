package dev.tenon.jdbc.internal;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.text.Messages;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Runs a query and reads its rows in batches. A driver counts what it fetches in rows, so the first fetch is small, and the later
 * ones are sized by the bytes that rows have turned out to have.
 */
final class ResultReader implements SplitSource.Reader {
    private static final int FIRST_ROWS = 4;
    private static final int MAX_ROWS = 2048;
    private static final long BATCH_BYTES = 1 << 20;

    /** About what a small value takes of the heap, in the driver and boxed. */
    private static final int VALUE_BYTES = 32;

    interface Preparer {
        PreparedStatement prepare(Connection connection) throws SQLException;
    }

    /** {@code index} is the column's in the result, counted from 1. */
    record Wanted(String name, SqlColumn column, int index) {}

    private final Connections connections;
    private final String name;
    private final List<Wanted> wanted;
    private final Preparer preparer;

    // Another thread reads these two, to cancel.
    private volatile @Nullable Transaction transaction;
    private volatile @Nullable PreparedStatement statement;

    private volatile boolean cancelled;
    private @Nullable ResultSet rows;
    private int[] unwanted = {};
    private int batchRows = FIRST_ROWS;
    private boolean ended;

    ResultReader(Connections connections, String name, List<Wanted> wanted, Preparer preparer) {
        this.connections = connections;
        this.name = name;
        this.wanted = wanted;
        this.preparer = preparer;
    }

    @Override
    public @Nullable Table next() {
        try {
            rows = rows != null ? rows : execute();
            return ended ? null : read(rows);
        } catch (SQLException failed) {
            throw new DataException(
                    "cannot read " + name + ": " + JdbcSource.reason(failed) + "; check the query and the connection",
                    failed);
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        Transaction open = transaction;
        if (open != null) {
            open.abort(statement);
        }
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(rows, statement, transaction);
    }

    private ResultSet execute() throws SQLException {
        Transaction begun = connections.begin();
        transaction = begun;
        PreparedStatement prepared = preparer.prepare(begun.connection);
        statement = prepared;
        if (cancelled) {
            throw new CancellationException();
        }
        prepared.setFetchSize(batchRows);
        ResultSet result = prepared.executeQuery();
        unwanted = IntStream.rangeClosed(1, result.getMetaData().getColumnCount())
                .filter(index -> wanted.stream().noneMatch(column -> column.index == index))
                .toArray();
        return result;
    }

    private Table read(ResultSet result) throws SQLException {
        List<List<@Nullable Object>> values = wanted.stream()
                .<List<@Nullable Object>>map(_ -> new ArrayList<>(batchRows))
                .toList();
        int count = 0;
        long bytes = 0;
        long unwantedBytes = 0;
        for (; count < batchRows && bytes < 2 * BATCH_BYTES; count++) {
            if (!result.next()) {
                ended = true;
                break;
            }
            for (int place = 0; place < wanted.size(); place++) {
                Object value = value(result, wanted.get(place));
                values.get(place).add(value);
                bytes += bytesOf(value);
            }
            // The driver holds the other columns too. One row stands for the batch.
            for (int other = 0; count == 0 && other < unwanted.length; other++) {
                unwantedBytes += bytesOf(result.getString(unwanted[other]));
            }
        }
        if (!ended) {
            batchRows = Math.clamp(BATCH_BYTES / (bytes / count + unwantedBytes), 1, Math.min(4 * batchRows, MAX_ROWS));
            result.setFetchSize(batchRows);
        }
        Table.Builder batch = Table.builder();
        for (int place = 0; place < wanted.size(); place++) {
            Wanted column = wanted.get(place);
            try {
                batch.column(column.name, Column.ofValues(column.column.type(), values.get(place)));
            } catch (IllegalArgumentException unfit) {
                throw misfit(column, unfit);
            }
        }
        return batch.build();
    }

    private @Nullable Object value(ResultSet result, Wanted column) {
        try {
            return column.column.read(result, column.index);
        } catch (SQLException | DateTimeException unfit) {
            throw misfit(column, unfit);
        }
    }

    private DataException misfit(Wanted column, Exception cause) {
        return new DataException(
                "column " + Messages.quote(column.name) + " of " + name + " cannot be read as " + column.column.type()
                        + ": " + JdbcSource.reason(cause).replaceFirst(";[^;]*$", "") + "; cast it to text in a query",
                cause);
    }

    private static long bytesOf(@Nullable Object value) {
        return VALUE_BYTES
                + switch (value) {
                    case String text -> text.length();
                    case byte[] bytes -> bytes.length;
                    case List<?> elements ->
                        elements.stream().mapToLong(ResultReader::bytesOf).sum();
                    case null, default -> 0;
                };
    }
}
