package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowAccess;
import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.io.internal.IoFailures;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.DataException;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.jspecify.annotations.Nullable;

/** A caller's reader, whose batches are in the caller's memory. The caller closes it. */
public final class BorrowedReader implements BatchReader {
    private static final String NAME = "an Arrow reader";

    private final ArrowReader reader;
    private final List<Integer> columns;
    private final HeldBuffers held;

    private BorrowedReader(ArrowReader reader, List<Integer> columns, ArrowMemory allocator) {
        this.reader = reader;
        this.columns = columns;
        this.held = new HeldBuffers(allocator);
    }

    public static Scannable source(ArrowReader reader) {
        ArrowAccess.require();
        return new OneShotSource(
                explained(() -> Vectors.header(NAME, reader.getVectorSchemaRoot(), reader)),
                (request, header) -> BatchScan.open(
                        header,
                        request,
                        Long.MAX_VALUE,
                        (columns, allocator) -> new BorrowedReader(reader, columns, allocator)));
    }

    @Override
    public @Nullable Batch next() {
        held.close();
        return explained(reader::loadNextBatch)
                ? explained(() -> Vectors.batch(reader.getVectorSchemaRoot(), reader, columns, held))
                : null;
    }

    @Override
    public DataException explain(Malformed problem) {
        return problem.in(NAME);
    }

    @Override
    public void close() {
        held.close();
    }

    /** Arrow's readers trust their input, so damage shows as almost any exception. */
    private static <T> T explained(Callable<T> read) {
        try {
            return read.call();
        } catch (TenonException own) {
            throw own;
        } catch (Exception | OutOfMemoryError | StackOverflowError failed) {
            throw IoFailures.isInterrupt(failed)
                    ? IoFailures.cancellation(NAME, failed)
                    : new DataException(
                            NAME + " failed: " + IoFailures.reason(failed)
                                    + "; check that its input is Arrow IPC, and was copied whole",
                            failed);
        }
    }
}
