package dev.tenon.jdbc;

import static java.util.Objects.requireNonNull;

import dev.tenon.jdbc.internal.Connections;
import dev.tenon.jdbc.internal.JdbcSink;
import dev.tenon.jdbc.internal.JdbcSource;
import dev.tenon.jdbc.internal.Sql;
import dev.tenon.jdbc.internal.TableName;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.util.Arrays;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes a database's rows through JDBC. The program supplies the driver. Names are quoted, so they are spelled as the
 * database stores them, and values are bound. Immutable.
 *
 * {@snippet :
 * Jdbc shop = Jdbc.of(dataSource);
 * engine.join(shop.query("select * from orders where day >= ?", since), customers).on("custkey").writeTo(shop.createTable("report"));
 * }
 */
public final class Jdbc {
    private final Connections connections;

    private Jdbc(Connections connections) {
        this.connections = connections;
    }

    /** Takes a connection for each reading or writing, and closes it afterwards. */
    public static Jdbc of(DataSource database) {
        return new Jdbc(Connections.from(requireNonNull(database, "database")));
    }

    /** As {@link #of(DataSource)}, through {@link DriverManager}. No message shows the URL, which may hold a password. */
    public static Jdbc of(String url) {
        return new Jdbc(Connections.to(requireNonNull(url, "url")));
    }

    /** Uses one connection, which the caller closes. If a transaction is open on it, the caller commits that too. */
    public static Jdbc of(Connection connection) {
        return new Jdbc(Connections.sharing(requireNonNull(connection, "connection")));
    }

    /**
     * Asks for a query's columns now, and runs it for each join that reads it. Its rows are fetched a few at a time.
     *
     * @param parameters the values of its question marks, as for {@link PreparedStatement#setObject(int, Object)}
     * @throws InvalidJoinException if the database cannot be reached, or refuses the query
     */
    public Source query(String sql, @Nullable Object... parameters) {
        return JdbcSource.ofQuery(connections, new Sql(requireNonNull(sql, "sql"), Arrays.asList(parameters.clone())));
    }

    /**
     * As {@link #query}, for a table or a view. The database is asked only for the columns that a join uses, and where it
     * compares as Tenon does, only for the range of rows.
     *
     * @param name the table's name, after that of its schema if it needs one
     */
    public Source table(String... name) {
        return JdbcSource.ofTable(connections, new TableName(List.of(name)));
    }

    /** Inserts a result into the columns of the same names, in batches and in one transaction: all rows or none. */
    public Sink insertInto(String... name) {
        return new JdbcSink(connections, new TableName(List.of(name)), false);
    }

    /** As {@link #insertInto}, for a table that it creates in that transaction. */
    public Sink createTable(String... name) {
        return new JdbcSink(connections, new TableName(List.of(name)), true);
    }
}
