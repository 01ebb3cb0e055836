package dev.tenon.csv.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.Schema;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.io.Destination;
import dev.tenon.memory.internal.io.IoFailures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One result. Its lock gives a writer the destination, and guards every field that changes. */
final class CsvOutput implements Output {
    private final String name;
    private final Dialect dialect;
    private final Schema schema;
    private final Destination destination;
    private final int bufferBytes;
    private final Workspace workspace;
    private final List<RowWriter> writers = new ArrayList<>();
    private boolean headerDue;
    private @Nullable RuntimeException failure;

    CsvOutput(
            String name,
            Dialect dialect,
            Schema schema,
            Destination destination,
            int bufferBytes,
            Workspace workspace) {
        this.name = name;
        this.dialect = dialect;
        this.schema = schema;
        this.destination = destination;
        this.bufferBytes = bufferBytes;
        this.workspace = workspace;
        this.headerDue = dialect.header();
    }

    @Override
    public synchronized Writer writer(int worker) {
        RowWriter writer = new RowWriter(this, dialect, schema, workspace.allocate(bufferBytes, "writing CSV"));
        writers.add(writer);
        return writer;
    }

    @Override
    public synchronized void commit() {
        writers.forEach(RowWriter::drain);
        attempt(destination::commit);
    }

    @Override
    public synchronized void close() {
        writers.forEach(RowWriter::close);
        destination.close();
    }

    boolean isLive() {
        return destination.isLive();
    }

    synchronized void send(long address, long bytes) {
        attempt(() -> destination.write(Raw.slice(address, bytes).asByteBuffer()));
    }

    private interface Transfer {
        void run() throws IOException;
    }

    /** Runs a transfer after the header. The first failure is final, and every writer gets that one. */
    private void attempt(Transfer transfer) {
        if (failure != null) {
            throw failure;
        }
        try {
            if (headerDue) {
                headerDue = false;
                destination.write(ByteBuffer.wrap(header().getBytes(UTF_8)));
            }
            transfer.run();
        } catch (IOException failed) {
            failure = IoFailures.isInterrupt(failed)
                    ? IoFailures.cancellation(name, failed)
                    : new TenonException(
                            "writing " + name + " failed: " + IoFailures.reason(failed)
                                    + "; check that it has room and is still there, or write elsewhere",
                            failed);
            throw failure;
        }
    }

    private String header() {
        return schema.names().stream().map(this::spell).collect(joining(Character.toString(dialect.separator())))
                + "\n";
    }

    private String spell(String column) {
        String quote = Character.toString(dialect.quote());
        // Unquoted, a byte-order mark at the start would be dropped on reading.
        String special = quote + Character.toString(dialect.separator()) + "\r\n\uFEFF";
        boolean plain = !column.isEmpty() && column.chars().allMatch(character -> special.indexOf(character) < 0);
        return plain ? column : quote + column.replace(quote, quote + quote) + quote;
    }
}
