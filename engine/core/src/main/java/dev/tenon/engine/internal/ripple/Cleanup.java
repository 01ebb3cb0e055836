package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.JoinType;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.internal.flow.Step;
import java.util.ArrayDeque;
import java.util.Deque;

/** The last stage, for one owner: it joins what has not met, a partition after another, and settles the kept rows. */
final class Cleanup implements Phase.Task {
    /** With more blocks than this, writing and reading a partition once more costs less than streaming it for each. */
    private static final int MOST_BLOCKS = 4;

    private final Site site;
    private final Policy policy;
    private final Deque<Partition> waiting = new ArrayDeque<>();

    Cleanup(Site site, Policy policy) {
        this.site = site;
        this.policy = policy;
        site.scope.count(Counter.ROWS_OUT_BEFORE_CLEANUP, site.results().rowsOut());
        site.partitions.forEach(Partition::freeze);
        waiting.addAll(policy.beginCleanup());
    }

    @Override
    public Step step() {
        if (site.doChore()) {
            return Step.WORKED;
        }
        Partition partition = waiting.poll();
        if (partition == null) {
            return Step.DONE;
        }
        site.pool.releaseIfUnused();
        if (partition.unmetPairs() == 0 && (!partition.wasSwept() || !keepsRows())) {
            site.addChore(() -> Leftovers.emit(site, partition.build));
            site.addChore(() -> Leftovers.emit(site, partition.probe));
        } else if (policy.repartitions() && partition.isSplittable() && blocksFor(partition) > MOST_BLOCKS) {
            Splitting.queue(
                    site,
                    partition,
                    (int) Math.min(2 * blocksFor(partition), site.partitions.size() * 2L),
                    waiting::push);
        } else {
            sweep(partition);
        }
        site.addAction(partition::close);
        return Step.WORKED;
    }

    private void sweep(Partition partition) {
        site.scope.count(Counter.PAIRS_JOINED, 1);
        Sweep sweep = Sweep.of(
                site,
                partition,
                Sweep.Range.all(partition.build),
                Sweep.Range.all(partition.probe),
                Sweep.Purpose.FINAL);
        site.addChore(() -> sweep);
        site.addChore(() -> sweep.leavesMarks() ? sweep.forMarks() : () -> Step.DONE);
    }

    private boolean keepsRows() {
        return site.scope.query().request().type != JoinType.INNER;
    }

    private long blocksFor(Partition partition) {
        TableKind table = site.scope.plan().table();
        long bytes = Math.min(
                Sweep.bytesFor(partition.build.volume(), table), Sweep.bytesFor(partition.probe.volume(), table));
        return bytes / Math.max(site.freeRoom().most(), site.geometry.pageBytes());
    }
}
