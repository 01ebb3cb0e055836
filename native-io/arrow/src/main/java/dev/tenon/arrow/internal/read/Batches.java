package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.BatchSource;
import dev.tenon.memory.DataException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.io.IoFailures;
import dev.tenon.memory.internal.table.StreamedSource;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.agrona.CloseHelper;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.jspecify.annotations.Nullable;

/**
 * One pass of an Arrow reader. A join that ends early does not wait for a call in progress, so whichever of the two is
 * last frees the memory.
 */
final class Batches implements AutoCloseable {
    private static final int PADDED_MAGIC_BYTES = 8;

    private final String name;
    private final ArrowReader reader;
    private final ArrowMemory memory;
    private final AutoCloseable owned;
    private @Nullable Projection projection;

    // Guarded by this object's lock.
    private boolean inCall;
    private boolean closed;

    /** Closes {@code owned} and the memory with itself. */
    Batches(String name, ArrowReader reader, ArrowMemory memory, AutoCloseable owned) {
        this.name = name;
        this.reader = reader;
        this.memory = memory;
        this.owned = owned;
    }

    Header header() {
        return explained(() -> Header.of(name, reader.getVectorSchemaRoot(), reader));
    }

    /** Measures the file that the reader reads. */
    BatchSizes measure(Path path) {
        return explained(() -> {
            try (FileChannel file = FileChannel.open(path)) {
                return BatchSizes.measure(file, reader instanceof ArrowFileReader ? PADDED_MAGIC_BYTES : 0);
            }
        });
    }

    /** Returns a scan of at most that many batches, which closes this object. */
    Scan scan(Header expected, ScanRequest request, long mostBatches) {
        return OwningScan.open(this, () -> {
            memory.chargedTo(request.workspace());
            if (!header().equals(expected)) {
                throw IoFailures.changed(name);
            }
            Projection columns = new Projection(expected, request.columns(), memory.allocator());
            projection = columns;
            BatchSource batches = new BatchSource() {
                private long loaded;

                @Override
                public Schema schema() {
                    return columns.schema();
                }

                @Override
                public @Nullable Table next() {
                    return loaded++ < mostBatches ? load(columns) : null;
                }
            };
            return new StreamedSource(batches).open(columns.translate(request));
        });
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (!inCall) {
            if (projection != null) {
                projection.clear();
            }
            // Arrow's reader can lose a buffer of a damaged batch, and the allocator's complaint would hide the cause.
            CloseHelper.quietCloseAll(owned, memory);
        }
    }

    private @Nullable Table load(Projection columns) {
        synchronized (this) {
            if (closed) {
                return null;
            }
            inCall = true;
        }
        try {
            columns.clear();
            return explained(reader::loadNextBatch)
                    ? explained(() -> columns.of(reader.getVectorSchemaRoot(), reader))
                    : null;
        } finally {
            synchronized (this) {
                inCall = false;
                if (closed) {
                    close();
                }
            }
        }
    }

    /** Arrow's readers trust their input, so damage shows as almost any exception. */
    private <T> T explained(Callable<T> read) {
        try {
            return read.call();
        } catch (TenonException own) {
            throw own;
        } catch (Exception | OutOfMemoryError | StackOverflowError failed) {
            throw IoFailures.isInterrupt(failed)
                    ? IoFailures.cancellation(name, failed)
                    : new DataException(
                            name + " cannot be read as Arrow: " + IoFailures.reason(failed)
                                    + "; check that it is Arrow IPC, and was copied whole",
                            failed);
        }
    }
}
