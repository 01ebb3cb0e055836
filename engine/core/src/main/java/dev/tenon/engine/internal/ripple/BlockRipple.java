package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.JoinType;
import dev.tenon.engine.internal.expr.Side;
import java.util.List;

/**
 * The block ripple join of Haas and Hellerstein. After the first overflow it fills the memory with new rows, joins
 * them with each other and with all older ones, writes them out, and repeats. Each round reads everything before it.
 */
final class BlockRipple extends Policy {
    BlockRipple(Site site) {
        super(site);
    }

    @Override
    boolean makeRoom(Partition hungry, Side side) {
        freezeAll();
        boolean frees = false;
        for (Partition partition : site.partitions) {
            frees |= partition.build.sparePages() + partition.probe.sparePages() > 0;
        }
        if (frees) {
            site.partitions.forEach(this::sweep);
            site.addSteps(this::spillSparePage);
        }
        return frees;
    }

    /** Builds only on new rows, so each old row is read once and never inserted. */
    @Override
    void queueSweeps(Partition partition) {
        Half build = partition.build;
        Half probe = partition.probe;
        long oldBuild = partition.coverage.buildReach();
        long oldProbe = partition.coverage.probeReach();
        queue(partition, new Sweep.Range(build, oldBuild, build.rows()), Sweep.Range.all(probe));
        queue(partition, new Sweep.Range(probe, oldProbe, probe.rows()), new Sweep.Range(build, 0, oldBuild));
    }

    @Override
    List<Partition> beginCleanup() {
        if (site.scope.query().request().type == JoinType.INNER) {
            site.partitions.forEach(this::sweep);
        }
        return site.partitions;
    }

    private void queue(Partition partition, Sweep.Range fresh, Sweep.Range streamed) {
        if (fresh.from() < fresh.to() && streamed.to() > 0) {
            site.addChore(() -> new Sweep(site, partition, fresh, streamed, Sweep.Purpose.PAIRS));
        }
    }
}
