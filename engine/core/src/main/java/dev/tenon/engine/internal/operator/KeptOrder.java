package dev.tenon.engine.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.spill.internal.SpillStore;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives a join's rows in the order of its left input, in one run. While the join streams that input past a whole right
 * side, each morsel's rows are in order already, and a {@link MorselSequencer} only has to put the morsels in theirs. The rows
 * that come at any other time, which are all if the join spills, are sorted by their positions and follow.
 */
public final class KeptOrder implements PhasedOutput.Factory {
    private final PhasedOutput.Factory sort;
    private final List<PhysicalType> columns;
    private final long limit;
    private final boolean keepsUnmatchedRight;
    private @Nullable Stage stage;

    /** The incoming batches hold the {@code columns}, and then the keys of the sort. */
    public KeptOrder(PhasedOutput.Factory sort, List<PhysicalType> columns, long limit, boolean keepsUnmatchedRight) {
        this.keepsUnmatchedRight = keepsUnmatchedRight;
        this.sort = sort;
        this.columns = columns;
        this.limit = limit;
    }

    @Override
    public PhasedOutput open(TaskContext task, OperatorMemory memory, SpillStore spill, Output next) {
        stage = new Stage(task, memory, spill, next);
        return stage;
    }

    /** Unless the join's own last rows have to be sorted, it may try to fit the whole memory, and gives up half only if it spills. */
    @Override
    public boolean needsMemory() {
        return keepsUnmatchedRight;
    }

    @Override
    public String name() {
        return "keep order";
    }

    /** Has the rows go to a sequencer, which may fill {@code memory}, until {@link #endStreaming}. Both are called between phases. */
    public MorselSequencer startStreaming(OperatorMemory memory) {
        return requireNonNull(stage).startStreaming(memory);
    }

    public void endStreaming() {
        requireNonNull(stage).sequencer = null;
    }

    private final class Stage implements PhasedOutput {
        private final TaskContext task;

        private final Output next;
        private final RowLimit rows;
        private final PerWorker<Writer> writers;
        private final PhasedOutput sorted;
        private @Nullable MorselSequencer sequencer;
        private boolean hasStreamed;

        Stage(TaskContext task, OperatorMemory memory, SpillStore spill, Output next) {
            this.task = task;

            this.next = next;
            this.rows = new RowLimit(limit, () -> {
                task.job().interruption().interrupt();
                task.job().wake();
            });
            this.writers = task.perWorker(this::limited);
            this.sorted = sort.open(task, memory, spill, writers::get);
        }

        MorselSequencer startStreaming(OperatorMemory memory) {
            // A limit has to see the rows in their order.
            boolean unlimited = limit == Long.MAX_VALUE;
            boolean ordersItself = unlimited && next.startMorsel(0, 0);
            Splicer splicer = unlimited ? next.splicer() : null;
            Supplier<WaitingBatch> batches = () -> splicer == null
                    ? new WaitingBatch.Copied(task, columns, writers::get)
                    : new WaitingBatch.Formatted(task, splicer, writers::get);
            if (splicer != null) {
                splicer.divert(0, null);
            }
            hasStreamed = true;
            sequencer = new MorselSequencer(task, memory, batches, ordersItself ? next : null, writers::get, rows);
            return sequencer;
        }

        @Override
        public Writer writer(int worker) {
            return chunk -> {
                if (sequencer == null) {
                    sorted.writer(worker).write(chunk);
                } else {
                    sequencer.write(worker, chunk);
                }
            };
        }

        @Override
        public Phase finish(OperatorMemory whole, Supplier<Phase> then) {
            if (hasStreamed) {
                next.startMorsel(0, Long.MAX_VALUE);
            }
            return rows.isMet() ? then.get() : sorted.finish(whole, then);
        }

        private Writer limited(int worker) {
            Writer into = next.writer(worker);
            return chunk -> {
                Chunk taken = new Chunk(Arrays.copyOf(chunk.vectors, columns.size()), chunk.capacity);
                taken.size = rows.take(chunk.size);
                if (taken.size > 0) {
                    into.write(taken);
                }
            };
        }
    }
}
