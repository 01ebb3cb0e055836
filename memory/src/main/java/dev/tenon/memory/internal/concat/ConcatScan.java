package dev.tenon.memory.internal.concat;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Several scans as one. Each is opened when the first reader comes to it and closed when the last has left, so few are
 * open however many there are. A reader takes a scan of its own while one is left, and then helps with the others.
 */
final class ConcatScan implements Scan {
    /** A scan that is not open yet, its share of the work, and the {@link Scannable#partCount} of its source. */
    record PartScan(long weight, long partCount, Function<ScanRequest, Scan> opener) {}

    private final ScanRequest request;
    private final List<PartScan> parts;
    private final double totalWeight;
    private final List<Running> running = new ArrayList<>();
    private int started;
    private long startedParts;
    private double finishedWeight;

    ConcatScan(ScanRequest request, List<PartScan> parts) {
        this.request = request;
        this.parts = parts;
        this.totalWeight = parts.stream().anyMatch(part -> part.weight < 0)
                ? Double.NaN
                : Math.max(1, parts.stream().mapToLong(PartScan::weight).sum());
    }

    @Override
    public Reader reader(int worker) {
        return new Runner(worker);
    }

    @Override
    public synchronized double progress() {
        return (finishedWeight
                        + running.stream()
                                .mapToDouble(part -> (double) part.weight * part.scan.progress())
                                .sum())
                / totalWeight;
    }

    @Override
    public synchronized void close() {
        CloseHelper.closeAll(running);
        running.clear();
    }

    private synchronized @Nullable Running enter() {
        Running next =
                running.stream().filter(part -> !part.handedOut).findFirst().orElse(null);
        if (started < parts.size() && (next == null || !request.inOrder())) {
            next = start(parts.get(started++));
        }
        if (next != null) {
            next.readers++;
        }
        return next;
    }

    private Running start(PartScan part) {
        MemoryContext memory = request.memory().child();
        running.add(new Running(
                part.weight,
                part.opener.apply(request.withMemory(memory)),
                memory,
                startedParts << Reader.MORSEL_BITS));
        startedParts += part.partCount;
        return running.getLast();
    }

    private synchronized void leave(Running part) {
        part.handedOut = true;
        if (--part.readers == 0) {
            running.remove(part);
            finishedWeight += (double) part.weight;
            part.close();
        }
    }

    /** Guarded by the lock of the whole scan. */
    private static final class Running implements AutoCloseable {
        final long weight;
        final Scan scan;
        final long firstMorsel;
        final MemoryContext memory;
        int readers;
        boolean handedOut;

        Running(long weight, Scan scan, MemoryContext memory, long firstMorsel) {
            this.firstMorsel = firstMorsel;
            this.weight = weight;
            this.scan = scan;
            this.memory = memory;
        }

        @Override
        public void close() {
            CloseHelper.closeAll(scan, memory);
        }
    }

    private final class Runner implements LazyReader {
        private final int worker;
        private @Nullable Running part;
        private @Nullable LazyReader reader;

        Runner(int worker) {
            this.worker = worker;
        }

        @Override
        public Step read(Chunk into) {
            return next(into, false);
        }

        @Override
        public Step advance(Chunk into) {
            return next(into, true);
        }

        @Override
        public void load(int place, int @Nullable [] rows, int count, Vector into) {
            requireNonNull(reader).load(place, rows, count, into);
        }

        private Step next(Chunk into, boolean lazily) {
            if (part == null) {
                part = enter();
                if (part == null) {
                    return Step.DONE;
                }
                reader = LazyReader.of(part.scan.reader(worker));
            }
            Step step = lazily
                    ? requireNonNull(reader).advance(into)
                    : requireNonNull(reader).read(into);
            if (step != Step.DONE) {
                return step;
            }
            leave(part);
            part = null;
            // The next part may know nothing of codes.
            for (Vector vector : into.vectors) {
                vector.dropCodes();
            }
            into.size = 0;
            return Step.WORKED;
        }

        @Override
        public String locate(int row) {
            return requireNonNull(reader).locate(row);
        }

        @Override
        public long morsel() {
            long own = requireNonNull(reader).morsel();
            return own == UNORDERED ? UNORDERED : requireNonNull(part).firstMorsel + own;
        }
    }
}
