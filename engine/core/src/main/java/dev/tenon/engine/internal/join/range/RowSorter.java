package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.RowOrder;
import dev.tenon.engine.internal.partition.RunMerger;
import dev.tenon.engine.internal.partition.RunWriter;
import dev.tenon.engine.internal.partition.SortBuffer;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.partition.SpilledRuns;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/** Sorts a feed of stored rows on disk. All workers write runs, and one then reads their merge. */
final class RowSorter {
    /** Bounds the one long step, the sort of a buffer. */
    private static final long MAX_BUFFER_BYTES = 16 << 20;

    private static final long MIN_WINDOW_BYTES = 32 << 10;

    private final OperatorContext context;
    private final RowLayout layout;
    private final RowOrder order;
    private final long windowBytes;
    private final Queue<SpilledRows> runs = new ConcurrentLinkedQueue<>();

    /** The context's memory is what the buffers, and later the windows on the runs, may take. */
    RowSorter(OperatorContext context, RowLayout layout, RowOrder order) {
        this.context = context;
        this.layout = layout;
        this.order = order;
        this.windowBytes = Math.clamp(
                Long.highestOneBit(context.memory().available() / 128),
                MIN_WINDOW_BYTES,
                context.task().memoryPlan().windowBytes());
    }

    /** Sorts the rows and closes their feed. The merger's windows are freed with the context's memory. */
    Phase sort(KeyedRowSource rows, Function<RunMerger, Phase> then) {
        OperatorContext sorting = context.child();
        long bufferBytes = context.memory().share(context.workers()).reserveUpTo(MAX_BUFFER_BYTES) * 7 / 8;
        return new Phase(
                "sort runs",
                worker -> writeRuns(sorting.task(), worker, rows.reader(worker), bufferBytes),
                sorting.closeAnd(() -> {
                    rows.close();
                    SpilledRuns all = new SpilledRuns(
                            runs, layout, order, windowBytes, context.memory().reserveUpTo(8 * MAX_BUFFER_BYTES) / 2);
                    return onOneWorker(
                            "merge runs",
                            () -> Phase.alone(
                                    all.reduce(context.task(), context.runtime().spill(), 0, () -> Phase.END)),
                            () -> then.apply(new RunMerger(all.takeAll(context.task()), layout, order)));
                }));
    }

    static Phase onOneWorker(String name, Supplier<Phase.Task> task, Supplier<Phase> then) {
        return new Phase(name, worker -> worker == 0 ? task.get() : () -> Step.DONE, then);
    }

    private Phase.Task writeRuns(TaskContext task, int worker, KeyedRowSource.Reader reader, long bufferBytes) {
        SortBuffer buffer =
                new SortBuffer(layout, order, bufferBytes, task.memoryPlan().chunkRows(), task.memory());
        RunWriter writer = new RunWriter(task, context.runtime().spill(), worker, layout, windowBytes);
        return () -> {
            Step step = reader.read();
            while (reader.rows().size() > 0 && !buffer.add(reader.rows())) {
                endRun(buffer, writer);
            }
            if (step == Step.DONE && buffer.rows() > 0) {
                endRun(buffer, writer);
            }
            return step;
        };
    }

    private void endRun(SortBuffer buffer, RunWriter writer) {
        buffer.sort();
        for (int rank = 0; rank < buffer.rows(); rank++) {
            writer.add(buffer.row(rank));
        }
        buffer.clear();
        runs.add(writer.finish());
        context.count(Counter.RUNS_SORTED, 1);
    }
}
