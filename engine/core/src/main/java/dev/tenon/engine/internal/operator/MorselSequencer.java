package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes on the rows that workers make of an input's morsels, in the order of those morsels. An output that can order
 * morsels itself is only told where each starts. For any other, worker 0 does all the writing: of its own rows at once if it
 * has the oldest morsel, and else of the {@link WaitingBatch}es here. A worker with too many of those waits too.
 *
 * <p>The input has to hand its morsels out in order. Thread-safe.
 */
public final class MorselSequencer {
    /** Enough for what a worker makes of a large row group while another writes the one before. */
    private static final long MAX_WORKER_BYTES = 64 << 20;

    private static final long IDLE = Long.MAX_VALUE;

    private record Waiting(WaitingBatch batch, int worker, long bytes) {}

    private final TaskContext task;
    private final OperatorMemory memory;
    private final Supplier<WaitingBatch> batches;
    private final @Nullable Output ordersItself;
    private final IntFunction<Output.Writer> writers;
    private final RowLimit limit;

    /** For each worker, the least morsel that it may still have rows of. */
    private final long[] morsels;

    private final long[] waitingBytes;
    private final NavigableMap<Long, Queue<Waiting>> waiting = new TreeMap<>();
    private final Deque<WaitingBatch> spare = new ArrayDeque<>();
    private long newestMorsel = Scan.Reader.UNORDERED;

    /** The batch that was written last, which has to stay valid until worker 0's next step. */
    private @Nullable Waiting written;

    private int entered;
    private boolean hasBlocked;

    MorselSequencer(
            TaskContext task,
            OperatorMemory memory,
            Supplier<WaitingBatch> batches,
            @Nullable Output ordersItself,
            IntFunction<Output.Writer> writers,
            RowLimit limit) {
        this.task = task;
        this.memory = memory;
        this.batches = batches;
        this.ordersItself = ordersItself;
        this.writers = writers;
        this.limit = limit;
        this.morsels = new long[task.memoryPlan().workers()];
        this.waitingBytes = new long[morsels.length];
        Arrays.fill(morsels, IDLE);
    }

    /** Returns a task that does a worker's steps, which read from {@code input} and write here, as the order allows. */
    public Phase.Task paced(int worker, KeyedRowSource.Reader input, Phase.Task work) {
        enter(worker);
        return () -> {
            Waiting due = worker == 0 && ordersItself == null ? takeDue() : null;
            if (limit.isMet()) {
                return Step.DONE;
            }
            if (due != null) {
                due.batch.passOn();
                return Step.WORKED;
            }
            if (morsels[worker] == IDLE) {
                return worker == 0 && ordersItself == null ? awaitOthers() : Step.DONE;
            }
            if (ordersItself == null && !hasRoom(worker)) {
                return Step.BLOCKED;
            }

            Step step = work.step();
            if (step == Step.DONE || input.morsel() > morsels[worker]) {
                moveTo(worker, step == Step.DONE ? IDLE : input.morsel());
                return Step.WORKED;
            }
            return step == Step.BLOCKED ? catchUp(worker) : step;
        };
    }

    void write(int worker, Chunk rows) {
        if (ordersItself != null || (worker == 0 && isDue(morsels[0]))) {
            writers.apply(worker).write(rows);
        } else {
            WaitingBatch batch = takeSpare();
            add(new Waiting(batch, worker, batch.fill(worker, rows)));
        }
    }

    /** Whatever a worker reads from now on comes after all that has been read so far. */
    private synchronized void enter(int worker) {
        morsels[worker] = newestMorsel;
        entered++;
    }

    private synchronized void moveTo(int worker, long morsel) {
        morsels[worker] = morsel;
        if (morsel != IDLE) {
            newestMorsel = Math.max(newestMorsel, morsel);
            if (ordersItself != null) {
                ordersItself.startMorsel(worker, morsel);
            }
        }
        wakeBlocked();
    }

    /** A worker that waits for its input has ended its morsel, and must not hold up those that others have read since. */
    private synchronized Step catchUp(int worker) {
        boolean moves = morsels[worker] < newestMorsel;
        if (moves) {
            morsels[worker] = newestMorsel;
            wakeBlocked();
        }
        hasBlocked = true;
        return moves || (worker == 0 && hasDue()) ? Step.WORKED : Step.BLOCKED;
    }

    private synchronized boolean isDue(long morsel) {
        return morsel <= oldestOpen() && (waiting.isEmpty() || morsel < waiting.firstKey());
    }

    private synchronized @Nullable Waiting takeDue() {
        if (written != null) {
            waitingBytes[written.worker] -= written.bytes;
            spare.push(written.batch);
            written = null;
            wakeBlocked();
        }
        Map.Entry<Long, Queue<Waiting>> first = waiting.firstEntry();
        if (first != null && first.getKey() <= oldestOpen()) {
            written = first.getValue().remove();
            if (first.getValue().isEmpty()) {
                waiting.pollFirstEntry();
            }
        }
        return written;
    }

    private synchronized Step awaitOthers() {
        if (entered == morsels.length && oldestOpen() == IDLE && waiting.isEmpty()) {
            return Step.DONE;
        }
        hasBlocked = true;
        return hasDue() ? Step.WORKED : Step.BLOCKED;
    }

    private synchronized boolean hasRoom(int worker) {
        long bytes = waitingBytes[worker];
        boolean has = bytes == 0 || (bytes < MAX_WORKER_BYTES && memory.tryReserve(2 * bytes * morsels.length));
        hasBlocked |= !has;
        if (!has && worker == 0 && hasDue()) {
            // It became due after this step had looked.
            wakeBlocked();
        }
        return has;
    }

    private synchronized WaitingBatch takeSpare() {
        return spare.isEmpty() ? batches.get() : spare.pop();
    }

    private synchronized void add(Waiting rows) {
        waiting.computeIfAbsent(morsels[rows.worker], _ -> new ArrayDeque<>()).add(rows);
        waitingBytes[rows.worker] += rows.bytes;
        wakeBlocked();
    }

    private boolean hasDue() {
        return !waiting.isEmpty() && waiting.firstKey() <= oldestOpen();
    }

    private long oldestOpen() {
        long oldest = IDLE;
        for (long morsel : morsels) {
            oldest = Math.min(oldest, morsel);
        }
        return oldest;
    }

    private void wakeBlocked() {
        if (hasBlocked) {
            hasBlocked = false;
            task.job().wake();
        }
    }
}
