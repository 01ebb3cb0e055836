package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PageAppender;
import dev.tenon.engine.internal.partition.PagePool;
import dev.tenon.engine.internal.partition.Partitioner;
import dev.tenon.engine.internal.partition.RadixSplit;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import dev.tenon.spill.internal.BlockCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.agrona.CloseHelper;

/**
 * Probe rows on disk, between the blocks that they meet. A row has one more column than its side carries: the bytes of its match
 * so far, or none. That is a whole stored build row where only the best match is kept, and else any word.
 */
final class ProbeBuckets {
    private static final long MIN_PAGE_BYTES = 2 * BlockCodec.ALIGNMENT;
    private static final long MAX_PAGE_BYTES = 64 << 10;

    private final OperatorContext context;
    private final RowLayout layout;
    private final List<SpilledRows> buckets;

    ProbeBuckets(OperatorContext context, int count) {
        BoundJoin.Input probe = context.join().input(context.plan().build().other());
        List<RowLayout.Slot> slots = new ArrayList<>(BoundJoin.Input.slots(probe.carried()));
        slots.add(new RowLayout.Slot(PhysicalType.BYTES, false));

        this.context = context;
        this.layout = new RowLayout(slots, probe.probeLayout().wordColumn(), false);
        long windowBytes = context.task().memoryPlan().windowBytes();
        this.buckets = Stream.generate(() ->
                        new SpilledRows(context.task(), context.runtime().spill(), layout, windowBytes, () -> true))
                .limit(count)
                .toList();
    }

    /** Returns how many buckets a worker can write to at once in that much memory. */
    static int maxFanOut(long bytes) {
        return Math.clamp(bytes / (4 * MIN_PAGE_BYTES), 4, 256);
    }

    /** Returns a bucket's rows. Closing the feed deletes them. */
    KeyedRowSource take(TaskContext task, int bucket) {
        KeyedRowSource rows = SpilledRows.read(task, List.of(buckets.get(bucket)));
        return KeyedRowSource.of(
                task.perWorker(rows::reader), () -> true, () -> CloseHelper.closeAll(rows, buckets.get(bucket)));
    }

    boolean isEmpty(int bucket) {
        return buckets.get(bucket).dataSize().rows() == 0;
    }

    /** Returns one worker's writer, whose open pages take about that many bytes of the task's memory. */
    Writer writer(TaskContext task, int worker, long bytes) {
        return new Writer(
                task, worker, Math.clamp(Long.highestOneBit(bytes / buckets.size()), MIN_PAGE_BYTES, MAX_PAGE_BYTES));
    }

    final class Writer extends Partitioner {
        /** The bucket of each row that is added. */
        final int[] targets;

        private final int worker;
        private final PagePool pool;
        private final PageAppender appender;

        /** The pages that have filled. They are written once the batch is in them. */
        private final List<Runnable> filled = new ArrayList<>();

        private final KeyedRows picked;

        private Writer(TaskContext task, int worker, long pageBytes) {
            super(ProbeBuckets.this.layout, RadixSplit.NONE, task.memoryPlan().chunkRows(), task.memory());
            this.worker = worker;
            this.targets = new int[places.length];
            this.picked = task.keyedRows(layout);
            this.pool = new PagePool(task.memory(), pageBytes, task.memoryPlan().slabBytes());
            this.appender = new PageAppender(
                    buckets.size(), (bucket, page, rows) -> filled.add(() -> write(bucket, page, rows)));
        }

        /** Adds a whole batch with the matches that it has, if it has that column. */
        void addAll(KeyedRows batch) {
            Vector[] vectors = Arrays.copyOf(batch.columns.vectors, picked.columns.vectors.length);
            if (vectors.length > batch.columns.vectors.length) {
                vectors[vectors.length - 1] = picked.columns.vectors[vectors.length - 1];
            }
            Chunk columns = new Chunk(vectors, batch.columns.capacity);
            columns.size = batch.size();
            addAndWrite(new KeyedRows(columns, batch.words));
        }

        /** Adds the listed rows of a batch, with new matches. */
        void add(KeyedRows batch, int[] rows, int count, long[] matches) {
            picked.gather(batch, rows, count);
            RowLayout build = context.join().layout(context.plan().build(), true);
            boolean whole = context.join().semantics().keepsOneMatch();
            Vector column = picked.columns.vectors[picked.columns.vectors.length - 1];
            for (int i = 0; i < count; i++) {
                long match = matches[rows[i]];
                column.values()[i] = match;
                column.lengths()[i] = match == CandidatePairs.NO_ROW ? 0 : whole ? build.sizeOf(match) : Long.BYTES;
            }
            addAndWrite(picked);
        }

        void flush() {
            appender.closeAll();
            writeFilled();
        }

        @Override
        protected void place(int count, long totalBytes) {
            for (int i = 0; i < count; i++) {
                places[i] = appender.reserve(targets[i], sizes[i], pool);
                if (sizes[i] > pool.capacityFor(0)) {
                    appender.close(targets[i]);
                }
            }
        }

        private void addAndWrite(KeyedRows batch) {
            add(batch);
            writeFilled();
        }

        private void writeFilled() {
            filled.forEach(Runnable::run);
            filled.clear();
        }

        private void write(int bucket, long page, long rows) {
            buckets.get(bucket).count(rows, Page.usedBytes(page));
            buckets.get(bucket).append(worker, page);
            pool.give(page);
        }
    }

    /** Reads the matches of a batch that has come from a bucket. */
    static void readMatches(Chunk batch, long[] matches) {
        Vector column = batch.vectors[batch.vectors.length - 1];
        for (int row = 0; row < batch.size; row++) {
            matches[row] = column.lengths()[row] == 0 ? CandidatePairs.NO_ROW : column.values()[row];
        }
    }
}
