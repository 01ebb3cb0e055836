package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.join.inmemory.BuildRowScan;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.RowBuffer;
import dev.tenon.engine.internal.partition.RowOrder;
import dev.tenon.engine.internal.partition.RunMerger;
import dev.tenon.engine.internal.partition.RunWriter;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/**
 * The build rows of a spilled join that have matched, where a mark on the row would not do: because several searches each have
 * a copy of it, or because a later block may hold a better match. In the end the log and the build side are both sorted by
 * position, and the rows that the log lacks are unmatched.
 */
final class MatchLog {
    private static final RowLayout RANKS = new RowLayout(List.of(), RowLayout.NO_COLUMN, false);
    private static final int ROWS_PER_STEP = 4096;

    private final OperatorContext context;
    private final Search search;
    private final PerWorker<RunWriter> writers;

    /** For each worker, a row of the log that is being made. */
    private final long scratch;

    MatchLog(OperatorContext context, Search search) {
        TaskContext task = context.task();
        this.context = context;
        this.search = search;
        this.writers = task.perWorker(worker -> new RunWriter(
                task,
                context.runtime().spill(),
                worker,
                RANKS,
                task.memoryPlan().windowBytes()));
        this.scratch = task.memory()
                .allocate((long) context.workers() * BitUtil.CACHE_LINE_LENGTH, "the rows in flight")
                .address();
    }

    void add(int worker, long row) {
        long entry = scratch + (long) worker * BitUtil.CACHE_LINE_LENGTH;
        Raw.putLong(entry, search.rank(row));
        writers.get(worker).add(entry);
    }

    /** Returns the phases that report the build rows which were never added. */
    Phase finishUnmatched(KeyedRowSource buildRows, Supplier<Phase> then) {
        OperatorContext half = context.minus(context.memory().available() / 2).child();
        KeyedRowSource logged = SpilledRows.read(
                half.task(),
                IntStream.range(0, context.workers())
                        .mapToObj(worker -> writers.get(worker).finish())
                        .toList());
        return new RowSorter(half, RANKS, by(Raw::getLong))
                .sort(
                        logged,
                        matched -> new RowSorter(half, search.layout, by(search::rank))
                                .sort(
                                        buildRows,
                                        all -> RowSorter.onOneWorker(
                                                "emit build rows",
                                                () -> subtract(half.task(), all, matched),
                                                half.closeAnd(then))));
    }

    /** Rows are copied out of the merge, since moving on may unmap the window that they lie in. */
    private Phase.Task subtract(TaskContext task, RunMerger all, RunMerger matched) {
        RowBuffer page = new RowBuffer(search.layout, task.memoryPlan().bufferBytes(), task.memory());
        PageReader reader = task.reader(search.layout);
        long[] addresses = task.longs();
        return () -> {
            if (BuildRowScan.emitNext(context, 0, search.build(), reader, addresses)) {
                return Step.WORKED;
            }
            page.clear();
            for (int done = 0; done < ROWS_PER_STEP && !all.isEmpty(); done++) {
                int order = matched.isEmpty() ? 1 : Long.compareUnsigned(matched.key(), all.key());
                if (order > 0 && !page.add(all.row())) {
                    break;
                }
                (order < 0 ? matched : all).advance();
            }
            return reader.only(page.page()) || !all.isEmpty() ? Step.WORKED : Step.DONE;
        };
    }

    private static RowOrder by(LongUnaryOperator rank) {
        return new RowOrder() {
            @Override
            public long word(long row, int depth) {
                return rank.applyAsLong(row);
            }

            @Override
            public int words(long row) {
                return 1;
            }
        };
    }
}
