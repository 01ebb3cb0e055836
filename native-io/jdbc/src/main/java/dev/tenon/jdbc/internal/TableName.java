package dev.tenon.jdbc.internal;

import dev.tenon.memory.internal.text.Messages;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** A table's name, after those of its catalogue and schema if it has them. */
public record TableName(List<String> parts) {
    public TableName {
        if (parts.isEmpty()) {
            throw new IllegalArgumentException("a table needs a name");
        }
    }

    /** Quotes a name so that nothing in it is read as SQL. */
    static String quote(String name, Connection connection) throws SQLException {
        String mark = connection.getMetaData().getIdentifierQuoteString();
        if (mark.isBlank() || name.isEmpty() || name.indexOf(0) >= 0) {
            throw new SQLException("the name " + Messages.quote(name) + " cannot be quoted");
        }
        return mark + name.replace(mark, mark + mark) + mark;
    }

    static String quoteAll(List<String> names, String separator, Connection connection) throws SQLException {
        List<String> quoted = new ArrayList<>();
        for (String name : names) {
            quoted.add(quote(name, connection));
        }
        return String.join(separator, quoted);
    }

    String quoted(Connection connection) throws SQLException {
        return quoteAll(parts, ".", connection);
    }

    /** Returns what messages call it. */
    @Override
    public String toString() {
        return "the table " + Messages.quote(String.join(".", parts));
    }
}
