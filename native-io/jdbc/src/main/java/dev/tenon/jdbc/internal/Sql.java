package dev.tenon.jdbc.internal;

import dev.tenon.memory.internal.text.Messages;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A statement, and the values of its question marks. */
public record Sql(String text, List<@Nullable Object> parameters) {
    PreparedStatement prepare(Connection connection) throws SQLException {
        PreparedStatement statement =
                connection.prepareStatement(text, ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
        try {
            for (int index = 0; index < parameters.size(); index++) {
                statement.setObject(index + 1, parameters.get(index));
            }
            return statement;
        } catch (SQLException | RuntimeException failed) {
            CloseHelper.quietClose(statement);
            throw failed instanceof SQLException own
                    ? own
                    : new SQLException("it has no place for " + Messages.count(parameters.size(), "parameter"), failed);
        }
    }
}
