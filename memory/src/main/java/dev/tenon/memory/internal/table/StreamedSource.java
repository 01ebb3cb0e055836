package dev.tenon.memory.internal.table;

import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.io.Reader;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A program's {@link BatchSource}. Workers take turns to copy rows out of its current batch. */
public final class StreamedSource implements Scannable {
    private final BatchSource source;
    private final DeclaredSchema declared;
    private final @Nullable LongFunction<String> locator;

    public StreamedSource(BatchSource source) {
        this(source, null);
    }

    /** Takes what says, from a row's number, where in a file it is. */
    public StreamedSource(BatchSource source, @Nullable LongFunction<String> locator) {
        this.locator = locator;
        this.source = source;
        this.declared = new DeclaredSchema("a stream", source.schema());
    }

    @Override
    public Schema schema() {
        return declared.schema();
    }

    @Override
    public String name() {
        return declared.giver();
    }

    @Override
    public long estimatedRows() {
        return Math.max(source.estimatedRows(), -1);
    }

    @Override
    public boolean numbersRows() {
        return true;
    }

    @Override
    public Scan open(ScanRequest request) {
        return new StreamScan(request);
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
        return other instanceof StreamedSource that && source == that.source;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(source);
    }

    private final class StreamScan implements Scan {
        private final ScanRequest request;
        private final @Nullable BatchFetcher fetcher;
        private final InterruptibleCalls calls = new InterruptibleCalls();
        private final StreamReadings readings = StreamReadings.of(source);
        private final ReentrantLock turn = new ReentrantLock();
        private volatile boolean someoneWaits;
        private volatile boolean ended;

        // Only the worker whose turn it is touches these.
        private @Nullable SlicedTable batch;
        private long position;
        private long rowsBefore;

        StreamScan(ScanRequest request) {
            this.request = request;
            this.fetcher = request.live() ? new BatchFetcher(source, request.wake(), request.threads()) : null;
            request.interruption().listen(calls::interrupt);
        }

        @Override
        public void close() {
            CloseHelper.close(fetcher);
            readings.release(this, rowsBefore + position);
        }

        @Override
        public double progress() {
            return ended ? 1 : Double.NaN;
        }

        @Override
        public Reader reader(int worker) {
            TableReader rows = new TableReader(request);
            return new Reader() {
                @Override
                public Step read(Chunk into) {
                    return takeTurn(rows, into);
                }

                @Override
                public String locate(int row) {
                    return locator == null ? rows.locate(row) : locator.apply(rows.firstRowNumber() + row);
                }

                // Workers take turns a chunk at a time, so each chunk is a morsel.
                @Override
                public long morsel() {
                    return rows.firstRowNumber();
                }
            };
        }

        private Step takeTurn(TableReader rows, Chunk into) {
            if (!turn.tryLock()) {
                someoneWaits = true;
                // The holder may have left before it could see the flag.
                if (!turn.tryLock()) {
                    return Step.BLOCKED;
                }
            }
            try {
                return readInTurn(rows, into);
            } finally {
                turn.unlock();
                if (someoneWaits) {
                    someoneWaits = false;
                    request.wake().run();
                }
            }
        }

        private Step readInTurn(TableReader rows, Chunk into) {
            if (ended) {
                return Step.DONE;
            }
            if (batch == null || position == batch.rowCount()) {
                readings.claim(this);
                if (fetcher != null && !fetcher.hasAnswer()) {
                    return Step.BLOCKED;
                }
                Table next = null;
                try {
                    next = fetcher != null ? fetcher.take() : calls.call(source::next);
                } catch (RuntimeException thrown) {
                    if (!calls.isInterrupted()) {
                        throw thrown;
                    }
                }
                if (calls.isInterrupted()) {
                    // This is not the stream's end, and the run must not take it for that.
                    request.wake().run();
                    return Step.BLOCKED;
                }
                if (next == null) {
                    readings.finish(this, rowsBefore + position);
                    ended = true;
                    return Step.DONE;
                }
                batch = declared.checked(next);
                rowsBefore += position;
                position = 0;
            }
            into.size = 0;
            if (batch.rowCount() > 0) {
                rows.read(batch, position, batch.rowCount(), rowsBefore, into);
                position += into.size;
                declared.refuseNulls(request, into);
            }
            return Step.WORKED;
        }
    }
}
