package dev.tenon.jdbc.internal;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.IdentityHashMap;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * One reader's or writer's part in a connection's transaction. Readers need one too: without it PostgreSQL's driver fetches a
 * whole result at once. Those that share a connection share its transaction, and the last to leave restores the connection.
 */
final class Transaction implements AutoCloseable {
    /** Only connections that are in use. Guarded by its own lock. */
    private static final IdentityHashMap<Connection, Shared> ACTIVE = new IdentityHashMap<>();

    private static final class Shared {
        /** Guarded by the lock of the map. */
        int users;

        /** Guarded by this object's lock. */
        boolean leftAutoCommit;
    }

    final Connection connection;
    private final boolean ownsConnection;
    private final Shared shared;
    private @Nullable Savepoint start;

    private Transaction(Connection connection, boolean ownsConnection, Shared shared) {
        this.connection = connection;
        this.ownsConnection = ownsConnection;
        this.shared = shared;
    }

    static Transaction join(Connection connection, boolean ownsConnection) throws SQLException {
        Shared shared;
        synchronized (ACTIVE) {
            shared = ACTIVE.computeIfAbsent(connection, _ -> new Shared());
            shared.users++;
        }
        Transaction transaction = new Transaction(connection, ownsConnection, shared);
        try {
            synchronized (shared) {
                if (connection.getAutoCommit()) {
                    connection.setAutoCommit(false);
                    shared.leftAutoCommit = true;
                }
            }
            return transaction;
        } catch (SQLException | RuntimeException failed) {
            transaction.close();
            throw failed;
        }
    }

    /** Marks where {@link #rollBack} goes back to, in a transaction that the caller had begun. */
    void startWriting() throws SQLException {
        start = isOwn() ? null : connection.setSavepoint();
    }

    void commit() throws SQLException {
        if (isOwn()) {
            connection.commit();
        }
    }

    void rollBack() throws SQLException {
        if (start != null) {
            connection.rollback(start);
        } else if (isOwn()) {
            connection.rollback();
        }
    }

    /** Ends a call that is waiting for the database. Not every driver can cancel a fetch, but all can drop their connection. */
    void abort(@Nullable Statement statement) {
        CloseHelper.quietClose(statement == null ? null : statement::cancel);
        CloseHelper.quietClose(ownsConnection ? () -> connection.abort(Runnable::run) : null);
    }

    /** All that had to be stored has been committed, so a failure here loses nothing. */
    @Override
    public void close() {
        synchronized (shared) {
            synchronized (ACTIVE) {
                if (shared.users > 1) {
                    shared.users--;
                    return;
                }
            }
            CloseHelper.quietClose(shared.leftAutoCommit ? () -> connection.setAutoCommit(true) : null);
            shared.leftAutoCommit = false;
            synchronized (ACTIVE) {
                if (--shared.users == 0) {
                    ACTIVE.remove(connection);
                }
            }
        }
        CloseHelper.quietClose(ownsConnection ? connection : null);
    }

    private boolean isOwn() {
        synchronized (shared) {
            return ownsConnection || shared.leftAutoCommit;
        }
    }
}
