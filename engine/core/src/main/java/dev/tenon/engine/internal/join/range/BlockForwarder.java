package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.memory.internal.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Decides for one worker where each probe row goes once it has met a block: down to the next, on to the next pass, or out. */
final class BlockForwarder implements IndexProbe.Forwarder {
    private final SortedBlocks blocks;
    private final Search search;
    private final int block;
    private final int worker;
    private final boolean endsWithAnyMatch;
    private final ProbeBuckets.Writer down;
    private final ProbeBuckets.@Nullable Writer onward;
    private final @Nullable MatchLog log;
    private final int[] downRows;
    private final int[] onwardRows;
    private final int[] finishedRows;

    /** {@code passed} is null in the last pass. */
    BlockForwarder(
            OperatorContext context,
            int worker,
            SortedBlocks blocks,
            Search search,
            int block,
            ProbeBuckets descending,
            @Nullable ProbeBuckets passed,
            @Nullable MatchLog log) {
        TaskContext task = context.task();
        this.blocks = blocks;
        this.search = search;
        this.block = block;
        this.worker = worker;
        this.endsWithAnyMatch = !context.join().emitsPairs();
        this.down = descending.writer(task, worker, task.memoryPlan().bufferBytes() / 4);
        this.onward = passed == null
                ? null
                : passed.writer(task, worker, task.memoryPlan().bufferBytes() / 4);
        this.log = log;
        this.downRows = new int[task.memoryPlan().chunkRows()];
        this.onwardRows = new int[downRows.length];
        this.finishedRows = new int[downRows.length];
    }

    @Override
    public void receive(KeyedRows batch, long[] matches) {
        ProbeBuckets.readMatches(batch.columns, matches);
    }

    @Override
    public void forward(KeyedRows batch, long[] matches, long[] found) {
        long[] words = search.words(batch);
        Bound end = search.end;
        long[] leastEnds = end == null ? words : end.probeKeys(batch.columns);
        int downCount = 0;
        int onwardCount = 0;
        int finished = 0;
        for (int row = 0; row < batch.size(); row++) {
            boolean isSettled = endsWithAnyMatch && matches[row] != CandidatePairs.NO_ROW;
            if (!isSettled
                    && blocks.goesOnBelow(
                            block, search.hash(words[row]), end == null ? Long.MIN_VALUE : leastEnds[row] ^ end.flip())
                    && search.canMatch(batch.columns, row)
                    && (found[row] == CandidatePairs.NO_ROW
                            || !search.stopsAtFirst
                            || blocks.tiesBelow(block, found[row]))) {
                downRows[downCount++] = row;
            } else if (!isSettled && onward != null) {
                onwardRows[onwardCount++] = row;
            } else {
                finishedRows[finished++] = row;
            }
        }

        down.add(batch, downRows, downCount, matches);
        if (onward != null) {
            onward.add(batch, onwardRows, onwardCount, matches);
        }
        Vector.gather(matches, finishedRows, finished, matches);
        batch.columns.retain(finishedRows, finished);
    }

    @Override
    public void keep(long match) {
        requireNonNull(log).add(worker, match);
    }

    void flush() {
        down.flush();
        if (onward != null) {
            onward.flush();
        }
    }
}
