package dev.tenon.jdbc.internal;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.agrona.CloseHelper;

/** Where a source or a sink gets its connection. */
public final class Connections {
    private interface Opener {
        Connection open() throws SQLException;
    }

    private final Opener opener;
    private final boolean owned;

    private Connections(Opener opener, boolean owned) {
        this.opener = opener;
        this.owned = owned;
    }

    public static Connections from(DataSource database) {
        return new Connections(database::getConnection, true);
    }

    public static Connections to(String url) {
        return new Connections(
                () -> {
                    try {
                        return DriverManager.getConnection(url);
                    } catch (SQLException refused) {
                        String message = String.valueOf(refused.getMessage());
                        throw !url.isEmpty() && message.contains(url)
                                ? new SQLException(message.replace(url, "the URL"), refused.getSQLState())
                                : refused;
                    }
                },
                true);
    }

    public static Connections sharing(Connection connection) {
        return new Connections(() -> connection, false);
    }

    Transaction begin() throws SQLException {
        Connection connection = opener.open();
        try {
            return Transaction.join(connection, owned);
        } catch (SQLException | RuntimeException failed) {
            CloseHelper.quietClose(owned ? connection : null);
            throw failed;
        }
    }
}
