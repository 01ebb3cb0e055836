package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.run.Counter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The early hash join of Lawrence. When memory is full it freezes the largest partition of the probe side, and when
 * none is left the smallest of the build side. What survives are whole build partitions, so once that input has ended
 * their probe rows are joined and forgotten, as in the Hybrid join.
 */
final class EarlyHash extends Policy {
    EarlyHash(Site site) {
        super(site);
    }

    @Override
    boolean makeRoom(Partition hungry, Side side) {
        Partition largestProbe = null;
        Partition smallestBuild = null;
        for (Partition partition : site.partitions) {
            if (partition.probe.probedRows() > (largestProbe == null ? 0 : largestProbe.probe.rows())) {
                largestProbe = partition;
            }
            if (partition.build.probedRows() > 0
                    && (smallestBuild == null || partition.build.rows() < smallestBuild.build.rows())) {
                smallestBuild = partition;
            }
        }
        if (largestProbe != null) {
            flushProbe(largestProbe);
        } else if (smallestBuild != null) {
            flush(smallestBuild);
        } else if (hungry.half(side).state() == Half.State.OPEN) {
            flush(hungry);
        } else {
            return false;
        }
        return true;
    }

    /** A frozen half has one page, to write through. */
    @Override
    void stored(Partition partition, Side side) {
        if (partition.half(side).sparePages() > 0) {
            site.addSteps(partition.half(side)::spillSparePage);
        }
    }

    @Override
    boolean repartitions() {
        return true;
    }

    /** First the partitions whose build rows are still in memory: that frees all of it for the rest. */
    @Override
    List<Partition> beginCleanup() {
        List<Partition> order = new ArrayList<>(site.partitions);
        for (Partition partition : order) {
            site.addSteps(() -> partition.probe.spool.spillPage() || partition.build.spool.spillPage());
        }
        order.sort(Comparator.comparing(partition -> partition.build.kept.pages() == 0));
        return order;
    }

    private void flushProbe(Partition partition) {
        if (partition.probe.spentRows > 0) {
            Purge.queue(site, partition, partition.probe);
        }
        site.addAction(partition.probe::freeze);
        site.addSteps(partition.probe::spillSparePage);
    }

    private void flush(Partition partition) {
        partition.freeze();
        site.scope.count(Counter.PARTITIONS_FROZEN, 1);
        site.addSteps(partition.build::spillSparePage);
    }
}
