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

    /** What to expect of a file: its rows, and the memory that one batch takes. */
    record Size(long rows, long batchBytes) {}

    /** Consumes the first batch, and takes the others to be like it. */
    Size measure(long fileBytes) {
        return explained(() -> {
            long before = reader.bytesRead();
            long rows = reader.loadNextBatch() ? reader.getVectorSchemaRoot().getRowCount() : 0;
            long batches = reader instanceof ArrowFileReader file
                    ? file.getRecordBlocks().size()
                    : Math.max(1, fileBytes / Math.max(reader.bytesRead() - before, 1));
            return new Size(rows * batches, memory.allocator().getPeakMemoryAllocation());
        });
    }

    /** Returns a scan that closes this object. */
    Scan scan(Header expected, ScanRequest request) {
        return OwningScan.open(this, () -> {
            memory.chargedTo(request.workspace());
            if (!header().equals(expected)) {
                throw IoFailures.changed(name);
            }
            Projection columns = new Projection(expected, request.columns(), memory.allocator());
            projection = columns;
            BatchSource batches = new BatchSource() {
                @Override
                public Schema schema() {
                    return columns.schema();
                }

                @Override
                public @Nullable Table next() {
                    return load(columns);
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
