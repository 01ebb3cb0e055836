package dev.tenon.jdbc.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Writable;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A table to insert a result into. Nothing is opened before a join starts. */
public record JdbcSink(Connections connections, TableName table, boolean creates) implements Writable {
    private static final int BATCH_ROWS = 1024;

    @Override
    public Output open(Schema schema, long bufferBytes, MemoryContext memory) {
        Inserts inserts;
        try {
            inserts = new Inserts(connections.begin(), schema, bufferBytes);
        } catch (SQLException refused) {
            throw failure(refused);
        }
        try {
            inserts.prepare();
            return inserts;
        } catch (SQLException | RuntimeException failed) {
            inserts.close();
            throw failed instanceof RuntimeException unchecked ? unchecked : failure(failed);
        }
    }

    private TenonException failure(Exception cause) {
        return new TenonException(
                "cannot write " + table + ": " + JdbcSource.reason(cause)
                        + "; no row was stored, so correct that and run the join again",
                cause);
    }

    /** The workers take turns at one statement, since a transaction has one connection. */
    private final class Inserts implements Output, Output.Writer {
        private final Transaction transaction;
        private final Schema schema;
        private final long batchBytes;
        private Dialect dialect = new Dialect();
        private @Nullable PreparedStatement insert;
        private int heldRows;
        private long heldBytes;
        private boolean committed;

        Inserts(Transaction transaction, Schema schema, long batchBytes) {
            this.transaction = transaction;
            this.schema = schema;
            this.batchBytes = batchBytes;
        }

        void prepare() throws SQLException {
            Connection connection = transaction.connection;
            dialect = Dialect.of(connection);
            List<String> definitions = new ArrayList<>();
            for (Field field : schema.fields()) {
                String type = dialect.typeName(field.type());
                if (type == null) {
                    throw new InvalidJoinException("the database has no type for column " + Messages.quote(field.name())
                            + ", which is " + field.type() + "; select its parts, or the other columns");
                }
                definitions.add(TableName.quote(field.name(), connection) + " " + type);
            }
            transaction.startWriting();
            if (creates) {
                try (Statement create = connection.createStatement()) {
                    create.execute(
                            "CREATE TABLE " + table.quoted(connection) + " (" + String.join(", ", definitions) + ")");
                }
            }
            insert = connection.prepareStatement("INSERT INTO " + table.quoted(connection) + " ("
                    + TableName.quoteAll(schema.names(), ", ", connection) + ") VALUES ("
                    + String.join(", ", Collections.nCopies(schema.size(), "?")) + ")");
        }

        @Override
        public Writer writer(int worker) {
            return this;
        }

        @Override
        public synchronized void write(Chunk chunk) {
            PreparedStatement statement = requireNonNull(insert);
            try {
                for (int row = 0; row < chunk.size; row++) {
                    for (int column = 0; column < schema.size(); column++) {
                        DataType type = schema.field(column).type();
                        Vector vector = chunk.vectors[column];
                        dialect.bind(statement, column + 1, type, Values.box(type, vector, row));
                        heldBytes +=
                                Long.BYTES + (vector.physicalType == PhysicalType.BYTES ? vector.lengths()[row] : 0);
                    }
                    statement.addBatch();
                    if (++heldRows == BATCH_ROWS || heldBytes >= batchBytes) {
                        flush();
                    }
                }
            } catch (SQLException refused) {
                throw failure(refused);
            }
        }

        @Override
        public synchronized void commit() {
            try {
                flush();
                transaction.commit();
                committed = true;
            } catch (SQLException refused) {
                throw failure(refused);
            }
        }

        /** A rollback fails only on a broken connection, whose transaction the database drops by itself. */
        @Override
        public synchronized void close() {
            CloseHelper.quietCloseAll(insert, committed ? null : transaction::rollBack, transaction);
        }

        private void flush() throws SQLException {
            if (heldRows > 0) {
                requireNonNull(insert).executeBatch();
            }
            heldRows = 0;
            heldBytes = 0;
        }
    }
}
