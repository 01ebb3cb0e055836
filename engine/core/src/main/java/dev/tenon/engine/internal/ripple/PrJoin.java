package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.PartitionCondition;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Request;

/**
 * The partitioned expanding ripple join of Chen, Gibbons and Nath.
 *
 * <pre>
 * half full:  keys are assigned to partitions anew, if they are skewed: see {@link Remap}
 * full:       the tables are dropped; from now on the oldest page of the longest list goes to disk when one is needed
 * then:       a partition is joined whenever it has grown by the factor 1 + gamma
 * </pre>
 *
 * The first joins are staggered over one such factor, so results come evenly. Under the stop constraint none begins
 * within one factor of the end, which bounds the reading at 1 + 1/gamma times what was written.
 */
final class PrJoin extends Policy {
    /** An owner with nothing else to do joins a partition that has this share of the rows it is waiting for. */
    private static final double NEARLY = 0.97;

    private final Request request;
    private final double factor;
    private final long[] joinedRows;
    private final double[] dueRows;
    private boolean halfFull;

    PrJoin(Site site) {
        super(site);
        this.request = site.scope.query().request();
        this.factor = 1 + request.gamma;
        this.joinedRows = new long[site.partitions.size()];
        this.dueRows = new double[joinedRows.length];
    }

    @Override
    boolean makeRoom(Partition hungry, Side side) {
        if (!freezeAll()) {
            return spillSparePage();
        }
        // All partitions start from the mean, so that those of the same rank fall due together on every owner.
        double mean =
                site.partitions.stream().mapToLong(Partition::rows).average().orElseThrow();
        for (Partition partition : site.partitions) {
            joinedRows[partition.index] = partition.rows();
            dueRows[partition.index] =
                    Math.max(1, mean) * Math.pow(factor, 1 + (double) partition.index / dueRows.length);
        }
        return true;
    }

    @Override
    void stored(Partition partition, Side side) {
        if (site.hasOverflowed()) {
            joinIfDue(partition, 1);
        } else if (!halfFull && !site.holdsTwice()) {
            halfFull = true;
            site.stage.pauseOnce();
        }
    }

    /** Owners that joined by turns would each leave the other waiting. */
    @Override
    boolean whileHeldBack() {
        for (int index = 0;
                site.hasOverflowed() && request.partitionCondition == null && index < dueRows.length;
                index++) {
            if (joinIfDue(site.partitions.get(index), NEARLY)) {
                return true;
            }
        }
        return false;
    }

    private boolean joinIfDue(Partition partition, double share) {
        int index = partition.index;
        PartitionCondition own = request.partitionCondition;
        boolean due = own != null
                ? own.shouldJoin(joinedRows[index], partition.rows(), site.stage.shareRead())
                : (double) partition.rows() >= share * dueRows[index] && !isNearEnd(index);
        if (due) {
            joinedRows[index] = partition.rows();
            dueRows[index] = Math.max(dueRows[index], (double) partition.rows()) * factor;
            sweep(partition);
        }
        return due;
    }

    private boolean isNearEnd(int index) {
        boolean near = request.stopConstraint && site.stage.shareRead() * factor > 1;
        if (near) {
            dueRows[index] = Double.POSITIVE_INFINITY;
        }
        return near;
    }
}
