package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Matcher;
import dev.tenon.engine.internal.join.Results;
import dev.tenon.engine.internal.join.Room;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PagePool;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.Lookup;
import dev.tenon.memory.internal.flow.Step;
import dev.tenon.spill.internal.SpillLog;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one worker owns: its partitions, the memory for their rows and tables, and the chores that have to be done on
 * them before it takes more rows. No other worker touches any of it.
 */
final class Site {
    final Scope scope;
    final Geometry geometry;
    final Stage stage;
    final PagePool pool;
    final List<Partition> partitions = new ArrayList<>();

    // Working space, which holds nothing from one step to the next unless a chore is running.
    final long[] rows;
    final long[] words;
    final long[] stamps;
    final long[] pending;
    final Lookup lookup;

    private final Room room;
    private final int workers;
    private final long mostRows;
    private final BySide<KeyedRows> batches;
    private final Set<Side> ended = EnumSet.noneOf(Side.class);
    private final Deque<Supplier<Phase.Task>> chores = new ArrayDeque<>();
    private Phase.@Nullable Task chore;
    private double usableShare = 0.75;
    private long heldBytes;
    private long residentRows;
    private boolean overflowed;

    Site(Scope all, int worker, Geometry geometry, Stage stage) {
        this.scope = all.alone(worker);
        this.geometry = geometry;
        this.stage = stage;
        this.workers = all.workers();
        this.room = scope.room().beside(geometry.exchangeBytes());
        this.mostRows = scope.execution().tuning().mostRows() / workers;
        Run run = scope.run();
        this.pool =
                new PagePool(run.workspace(), geometry.pageBytes(), run.sizes().slabBytes());
        this.rows = run.longs();
        this.words = run.longs();
        this.stamps = run.longs();
        this.pending = run.longs();
        this.lookup = run.lookup();
        this.batches = BySide.of(side -> run.keyedRows(geometry.layout(side)));
        for (int index = 0; index < geometry.owned(); index++) {
            partitions.add(new Partition(this, index, 0));
        }
    }

    Results results() {
        return scope.results(0);
    }

    /** Returns the batch into which rows of a side are read to probe. */
    KeyedRows batch(Side side) {
        return batches.get(side);
    }

    Matcher matcher(Side build, boolean emitsPairs, BuildSide.Use use) {
        return results().matcher(BuildSide.early(scope.query(), build, geometry.layout(build), emitsPairs, use));
    }

    SpillLog newDiskLog() {
        return scope.execution().spill().log(scope.run().sizes().windowBytes());
    }

    boolean hasEnded(Side side) {
        return ended.contains(side);
    }

    void end(Side side) {
        ended.add(side);
    }

    /** Queues a task, which is made when its turn comes. */
    void addChore(Supplier<Phase.Task> task) {
        chores.add(task);
    }

    /** Queues work that is repeated, a step at a time, until it returns false. */
    void addSteps(BooleanSupplier work) {
        addChore(() -> () -> work.getAsBoolean() ? Step.WORKED : Step.DONE);
    }

    void addAction(Runnable action) {
        addSteps(() -> {
            action.run();
            return false;
        });
    }

    /** Does a step of the oldest chore, or returns false if there is none. */
    boolean doChore() {
        if (chore == null) {
            if (chores.isEmpty()) {
                return false;
            }
            chore = chores.remove().get();
        }
        if (chore.step() == Step.DONE) {
            chore = null;
        }
        return true;
    }

    /** Makes sure of memory for that many more bytes, with a share left free for sweeps. */
    boolean holds(long bytes) {
        return room.holds((long) ((double) (usedBytes() + bytes) / usableShare));
    }

    /** Tells whether the memory is less than half full. */
    boolean holdsTwice() {
        return holds(usedBytes());
    }

    /** Tells whether rows of that many bytes can be added to a log. */
    boolean holdsRows(RowLog log, long bytes) {
        if (bytes <= log.freeBytes()) {
            return true;
        }
        long newBytes = (bytes / geometry.pageBytes() + 1) * geometry.pageBytes() - pool.freeBytes();
        return (newBytes <= 0 && pool.oversizedBytes() == 0) || holds(Math.max(newBytes, 0));
    }

    boolean holdsResident(int count) {
        return count <= mostRows - residentRows;
    }

    /** Leaves half of the memory to sweeps from now on. */
    void favourSweeps() {
        usableShare = 0.5;
    }

    Room freeRoom() {
        return room.beside(usedBytes());
    }

    /** Tells whether most of the memory is still free. */
    boolean isRoomy() {
        return usedBytes() < room.most() / 4;
    }

    /** Returns how many rows a half is likely to keep. The larger side is kept only until the smaller has ended. */
    long expectedRows(Side side) {
        Plan plan = scope.plan();
        long all = plan.volume(side).rows();
        if (side != plan.build() && stage.ratio().build() > 0) {
            all = (long) Math.min(
                    (double) all,
                    (double) plan.volume(plan.build()).rows()
                            * stage.ratio().probe()
                            / stage.ratio().build());
        }
        double mean = (double) all / workers / partitions.size();
        return (long) (1.04 * mean + 4 * Math.sqrt(mean)) + scope.run().sizes().chunkRows();
    }

    void addHeldBytes(long bytes) {
        heldBytes += bytes;
    }

    void addResidentRows(long count) {
        residentRows += count;
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    void overflow() {
        if (!overflowed) {
            overflowed = true;
            scope.count(Counter.ROWS_OUT_BEFORE_OVERFLOW, results().rowsOut());
            stage.overflow();
        }
    }

    private long usedBytes() {
        return pool.carvedBytes() + pool.oversizedBytes() + heldBytes;
    }
}
