package dev.tenon.engine.internal.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.ForwardingSource;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The sampled input of one run of a plan whose other inputs are read whole. Its last column is each row's sample group.
 *
 * <p>A scan gives the blocks in rounds. A worker that has finished its part of a round waits, and the last one takes a snapshot.
 * That is valid if every join above passes its rows straight on. If one stores them, the scan ends at some share instead,
 * and the snapshot follows the joins. Another run then has to take a larger sample.
 */
public final class SampledSource implements ForwardingSource {

    /** The run that reads the source. */
    public interface Run {
        /** Tells whether a row has been aggregated by the time that its worker asks for the next. */
        boolean streamsSample();

        /** Is told that the sample has been aggregated so far, and returns whether to read on. */
        boolean endRound(SampleSize sample, boolean atQuota);
    }

    private final Scannable source;
    private final Schema schema;
    private final Sampler sampler;
    private final double storedShare;
    private final Run run;
    private volatile @Nullable Rounds rounds;

    /** {@code storedShare} is where to end if a join stores the rows. */
    public SampledSource(Scannable source, Schema schema, Sampler sampler, double storedShare, Run run) {
        this.source = source;
        this.schema = schema;
        this.sampler = sampler;
        this.storedShare = storedShare;
        this.run = run;
    }

    /** Called once all joins have ended. If the scan ended before its input, this ends its round, and tells whether to read on. */
    public boolean endShortRun() {
        Rounds scan = rounds;
        return scan != null && scan.ended && !scan.sampling.isExhausted() && scan.endRound();
    }

    @Override
    public boolean isSampled() {
        return true;
    }

    @Override
    public Scannable source() {
        return source;
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public boolean isInMemory() {
        return source.isInMemory();
    }

    @Override
    public boolean skipsByRange() {
        return source.skipsByRange();
    }

    @Override
    public void requireReadable(int column) {
        if (column != groupColumn()) {
            source.requireReadable(column);
        }
    }

    @Override
    public boolean mayHoldNull(int column) {
        return column != groupColumn() && source.mayHoldNull(column);
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return source.readerBytes(
                columns.stream().filter(column -> column != groupColumn()).toList());
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        return request.columns().contains(groupColumn()) ? null : source.openSample(request);
    }

    @Override
    public Scan open(ScanRequest request) {
        if (rounds != null) {
            throw new IllegalStateException("a plan reads its sample twice");
        }
        List<Integer> columns = request.columns().stream()
                .map(column -> column == groupColumn() ? ScanRequest.SAMPLE_GROUP : column)
                .toList();
        Rounds scan = new Rounds(request.withColumns(columns).withFilter(request.filter()));
        rounds = scan;
        return scan;
    }

    private int groupColumn() {
        return source.schema().size();
    }

    private final class Rounds implements Scan {
        private final ScanRequest request;
        private final Sampling sampling;
        private final RoundSchedule schedule;

        private volatile @Nullable Round round;

        private volatile boolean ended;

        Rounds(ScanRequest request) {
            this.request = request;
            this.sampling = sampler.open(source, request, source.estimatedRows(), Side.LEFT);
            this.schedule =
                    new RoundSchedule(sampling, null, sampler.options().until().share(), 0);
        }

        @Override
        public Reader reader(int worker) {
            return new RoundReader(worker);
        }

        @Override
        public double progress() {
            Round current = round;
            return current == null ? 0 : current.from + (sampling.share() - current.from) * current.scan.progress();
        }

        @Override
        public void close() {
            CloseHelper.closeAll(round, sampling);
        }

        boolean endRound() {
            return run.endRound(new SampleSize(sampling.share(), 1, sampling.taken()), schedule.isAtQuota());
        }

        /** The joins above have chosen their ways once they ask for a row, and the other inputs have said which rows are wanted. */
        private synchronized void start() {
            if (round == null) {
                openRound();
            }
        }

        private void openRound() {
            long upTo = run.streamsSample()
                    ? schedule.next(VarianceComponents.NONE, 0, null).larger()
                    : sampling.blocksFor(
                            Math.min(storedShare, sampler.options().until().share()));
            MemoryContext memory = request.memory().child();
            round = new Round(
                    sampling.share(), sampling.openUpTo(upTo, request.withMemory(memory)), memory, request.workers());
        }

        private void finish(Round finished) {
            finished.close();
            if (sampling.isExhausted() || !run.streamsSample()) {
                ended = true;
            } else if (endRound()) {
                openRound();
            }
            request.wake().run();
        }

        private final class RoundReader implements LazyReader {
            private final int worker;
            private @Nullable Round own;
            private @Nullable LazyReader reader;

            RoundReader(int worker) {
                this.worker = worker;
            }

            @Override
            public Step read(Chunk into) {
                return step(into, false);
            }

            @Override
            public Step advance(Chunk into) {
                return step(into, true);
            }

            @Override
            public void load(int place, int @Nullable [] rows, int count, Vector into) {
                requireNonNull(reader).load(place, rows, count, into);
            }

            @Override
            public String locate(int row) {
                return requireNonNull(reader).locate(row);
            }

            @SuppressWarnings("ReferenceEquality")
            private Step step(Chunk into, boolean lazily) {
                if (own == null) {
                    start();
                }
                Round current = requireNonNull(round);
                if (current != own) {
                    own = current;
                    reader = LazyReader.of(current.scan.reader(worker));
                }
                if (reader == null) {
                    return ended ? Step.DONE : Step.BLOCKED;
                }
                Step step = lazily ? reader.advance(into) : reader.read(into);
                if (step != Step.DONE) {
                    return step;
                }
                reader = null;
                if (current.busy.decrementAndGet() == 0) {
                    finish(current);
                }
                into.size = 0;
                return Step.WORKED;
            }
        }
    }

    private static final class Round implements AutoCloseable {
        /** The share that earlier rounds have read. */
        final double from;

        final Scan scan;

        /** The workers that have not reached its end. */
        final AtomicInteger busy;

        private final MemoryContext memory;
        private final AtomicBoolean closed = new AtomicBoolean();

        Round(double from, Scan scan, MemoryContext memory, int workers) {
            this.from = from;
            this.scan = scan;
            this.memory = memory;
            this.busy = new AtomicInteger(workers);
        }

        @Override
        public void close() {
            if (!closed.getAndSet(true)) {
                CloseHelper.closeAll(scan, memory);
            }
        }
    }
}
