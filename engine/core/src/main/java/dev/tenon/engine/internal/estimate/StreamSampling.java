package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.io.Reader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An input whose caller vouches for its random order. Any of its rows are then a sample, so they are dealt into the
 * groups one by one, and a block is just a measure of how many to read.
 */
final class StreamSampling implements Sampling {
    private static final int BLOCK_ROWS = 16;

    private final Scan scan;
    private final PerWorker<Scan.Reader> readers;
    private final long size;
    private final int groupColumn;
    private final AtomicLong dealt = new AtomicLong();
    private final Set<Integer> ended = ConcurrentHashMap.newKeySet();
    private final int workers;

    /** {@code size} is the input's rows, or -1. */
    StreamSampling(Scannable source, ScanRequest request, long size) {
        this.scan = source.open(request.withColumns(request.columns().stream()
                .filter(column -> column != ScanRequest.SAMPLE_GROUP)
                .toList()));
        this.workers = request.workers();
        this.readers = new PerWorker<>(workers, scan::reader);
        this.size = size;
        this.groupColumn = request.columns().indexOf(ScanRequest.SAMPLE_GROUP);
    }

    @Override
    public long taken() {
        return dealt.get() / BLOCK_ROWS;
    }

    @Override
    public long blocksFor(double share) {
        return size < 0 || share == 1
                ? Long.MAX_VALUE / BLOCK_ROWS
                : (long) Math.ceil(share * (double) size / BLOCK_ROWS);
    }

    /** A stream that has passed its declared size is of unknown size after all. */
    @Override
    public double share() {
        return isExhausted() ? 1 : dealt.get() < size ? (double) dealt.get() / (double) size : Double.NaN;
    }

    @Override
    public double blockRows() {
        return BLOCK_ROWS;
    }

    @Override
    public boolean isExhausted() {
        return ended.size() == workers;
    }

    @Override
    public Scan openUpTo(long blocks, ScanRequest request) {
        return new Scan() {
            @Override
            public Reader reader(int worker) {
                return new Dealer(worker, blocks * BLOCK_ROWS, request.wake());
            }

            @Override
            public double progress() {
                return scan.progress();
            }
        };
    }

    @Override
    public void close() {
        scan.close();
    }

    private final class Dealer implements Scan.Reader {
        private final int worker;
        private final long quota;
        private final Runnable wake;

        Dealer(int worker, long quota, Runnable wake) {
            this.worker = worker;
            this.quota = quota;
            this.wake = wake;
        }

        @Override
        public Step read(Chunk into) {
            if (dealt.get() >= quota || ended.contains(worker)) {
                return Step.DONE;
            }
            Chunk own = into.without(groupColumn);
            Step step = readers.get(worker).read(own);
            into.size = own.size;
            if (step == Step.DONE) {
                ended.add(worker);
            } else if (step == Step.WORKED) {
                long first = dealt.getAndAdd(into.size);
                for (int row = 0; row < into.size; row++) {
                    into.vectors[groupColumn].values()[row] = (first + row) % BlockPermutation.GROUPS;
                }
                if (first + into.size >= quota) {
                    // A worker that waits for the stream has to see this too.
                    wake.run();
                }
            }
            return step;
        }

        @Override
        public String locate(int row) {
            return readers.get(worker).locate(row);
        }
    }
}
