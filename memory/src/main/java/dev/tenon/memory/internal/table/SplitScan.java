package dev.tenon.memory.internal.table;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.scan.ValueRange;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** One run's pass over a {@link SplitSource}. Workers take splits from a shared counter, and a split is a morsel. */
final class SplitScan implements Scan {
    private final SplitSource source;
    private final Schema whole;
    private final DeclaredSchema wanted;
    private final ScanRequest request;
    private final int splits;
    private final AtomicLong nextSplit = new AtomicLong();
    private final AtomicInteger finished = new AtomicInteger();
    private final List<SplitReader> readers = new CopyOnWriteArrayList<>();

    SplitScan(SplitSource source, Scannable described, ScanRequest request) {
        // A table cannot have rows without columns, so a run that only counts reads the first.
        List<Integer> columns = request.columns().isEmpty() ? List.of(0) : request.columns();
        this.source = source;
        this.whole = described.schema();
        this.wanted = new DeclaredSchema(
                described.name(), new Schema(columns.stream().map(whole::field).toList()));
        this.request = request;
        this.splits = source.splitCount();
        if (splits < 0) {
            throw new InvalidJoinException(
                    described.name() + " has " + splits + " splits; give 0 for a source without rows");
        }
    }

    @Override
    public Reader reader(int worker) {
        SplitReader reader = new SplitReader();
        readers.add(reader);
        request.interruption().listen(reader::interrupt);
        return reader;
    }

    @Override
    public double progress() {
        return splits == 0 ? 1 : (double) finished.get() / splits;
    }

    @Override
    public void close() {
        CloseHelper.closeAll(readers);
    }

    private final class SplitReader implements Reader, AutoCloseable {
        private final InterruptibleCalls calls = new InterruptibleCalls();
        private final SuppliedBatch batch = new SuppliedBatch(
                wanted,
                request.withColumns(
                        IntStream.range(0, request.columns().size()).boxed().toList()));
        private volatile SplitSource.@Nullable Reader open;
        private long split;

        @Override
        public Step read(Chunk into) {
            if (batch.isUsedUp()) {
                if (open == null && (split = nextSplit.getAndIncrement()) >= splits) {
                    return Step.DONE;
                }
                Table next = null;
                try {
                    next = calls.call(this::nextBatch);
                } catch (RuntimeException thrown) {
                    if (!calls.isInterrupted()) {
                        throw thrown;
                    }
                }
                if (calls.isInterrupted()) {
                    // This is not the split's end, and the run must not take it for that.
                    request.wake().run();
                    return Step.BLOCKED;
                }
                if (next == null) {
                    close();
                    finished.incrementAndGet();
                } else {
                    batch.start(wanted.checked(withoutOthers(next)));
                }
            }
            batch.read(into);
            return Step.WORKED;
        }

        @Override
        public String locate(int row) {
            return "split " + split + " of " + wanted.giver();
        }

        @Override
        public long morsel() {
            // Morsels are numbered far enough apart for their rows.
            return split * ((1L << MORSEL_BITS) / splits);
        }

        @Override
        public void close() {
            SplitSource.Reader ending = open;
            open = null;
            CloseHelper.close(ending);
        }

        void interrupt() {
            SplitSource.Reader inCall = calls.interrupt() ? open : null;
            // The run is ending for another reason, which a failure here must not hide.
            CloseHelper.quietClose(inCall == null ? null : inCall::cancel);
        }

        private @Nullable Table nextBatch() {
            SplitSource.Reader reader = open;
            if (reader == null) {
                List<ValueRange> ranges = request.filter().ranges();
                if (ranges.stream().anyMatch(range -> ValueRange.isLess(range.max(), range.min()))) {
                    return null;
                }
                reader = requireNonNull(
                        source.open((int) split, SplitRequest.of(whole, wanted.schema(), ranges)),
                        "the source gave no reader");
                open = reader;
            }
            // An interrupt that came while the split was being opened found no reader to cancel.
            return calls.isInterrupted() ? null : reader.next();
        }

        /** The order of the requested columns is the run's own, so they can only go by name. */
        private Table withoutOthers(Table next) {
            int[] places = wanted.schema().fields().stream()
                    .mapToInt(field -> next.schema().indexOf(field.name()))
                    .toArray();
            if (Arrays.stream(places).anyMatch(place -> place < 0)) {
                throw new DataException(wanted.giver() + " was asked for the columns "
                        + Messages.printable(wanted.schema().names().toString()) + " but gave a batch of "
                        + Messages.printable(next.schema().names().toString())
                        + "; give every batch the requested names");
            }
            return next instanceof SlicedTable own ? own.columns(places) : next;
        }
    }
}
