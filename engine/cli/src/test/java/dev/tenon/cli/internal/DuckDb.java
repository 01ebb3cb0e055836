package dev.tenon.cli.internal;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;

/** The oracle: an in-memory DuckDB that downloads nothing. */
final class DuckDb implements AutoCloseable {
    private final Connection connection;

    DuckDb() throws SQLException {
        Properties settings = new Properties();
        settings.setProperty("autoinstall_known_extensions", "false");
        connection = DriverManager.getConnection("jdbc:duckdb:", settings);
    }

    static String literal(Path file) {
        return "'" + file.toString().replace("'", "''") + "'";
    }

    /** Returns a table expression that reads every cell as text, as Tenon does. */
    static String csv(Path file) {
        return "read_csv(" + literal(file) + ", all_varchar=true, header=true, delim=',', quote='\"', escape='\"')";
    }

    String value(String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            result.next();
            return result.getString(1);
        }
    }

    void run(String statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(statements);
        }
    }

    /** Counts the rows that one query has more often than the other. */
    long differences(String one, String other) throws SQLException {
        return Long.parseLong(value("SELECT count(*) FROM (((" + one + ") EXCEPT ALL (" + other + ")) UNION ALL (("
                + other + ") EXCEPT ALL (" + one + ")))"));
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
