package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.io.internal.Malformed;
import dev.tenon.io.internal.OwningScan;
import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.table.StreamedSource;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * One pass of a {@link BatchReader}. A join that ends early does not wait for a call in progress, so whichever of the two
 * is last frees the memory.
 */
final class BatchScan implements BatchSource, AutoCloseable {
    private static final long MIN_SLICE_BYTES = 256 << 10;

    /** Makes the reader of some columns. */
    interface Opener {
        BatchReader open(List<Integer> columns, ArrowMemory allocator);
    }

    private final ArrowMemory memory;
    private final Projection projection;
    private final BatchReader reader;
    private final long sliceBytes;
    private long batchesLeft;
    private Batch batch = new Batch(0, List.of());
    private int position;

    // Guarded by this object's lock.
    private boolean inCall;
    private boolean closed;

    private BatchScan(Header header, ScanRequest request, long maxBatches, Opener opener) {
        this.memory = new ArrowMemory(request.memory());
        this.sliceBytes = Math.max(request.bufferBytes(), MIN_SLICE_BYTES);
        this.batchesLeft = maxBatches;
        try {
            this.projection = new Projection(header, request.columns(), memory);
            this.reader = opener.open(projection.columns(), memory);
        } catch (RuntimeException | Error failed) {
            memory.close();
            throw failed;
        }
    }

    static Scan open(Header header, ScanRequest request, long maxBatches, Opener opener) {
        BatchScan batches = new BatchScan(header, request, maxBatches, opener);
        return OwningScan.open(batches, () -> new StreamedSource(batches).open(batches.projection.translate(request)));
    }

    @Override
    public Schema schema() {
        return projection.schema();
    }

    @Override
    public @Nullable Table next() {
        synchronized (this) {
            if (closed) {
                return null;
            }
            inCall = true;
        }
        try {
            return nextSlice();
        } catch (Malformed problem) {
            throw reader.explain(problem);
        } finally {
            synchronized (this) {
                inCall = false;
                if (closed) {
                    close();
                }
            }
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (!inCall) {
            CloseHelper.closeAll(projection, reader, memory);
        }
    }

    private @Nullable Table nextSlice() {
        if (position == batch.rows()) {
            Batch next = batchesLeft-- > 0 ? reader.next() : null;
            if (next == null) {
                return null;
            }
            batch = next;
            position = 0;
        }
        int from = position;
        position = projection.endWithin(batch, from, batch.rows(), sliceBytes);
        return projection.slice(batch, from, position);
    }
}
