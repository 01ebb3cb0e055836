package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.run.Counter;
import java.util.List;

/** What sets one early algorithm apart from the others: what it does once an owner's memory is full. One for each owner. */
abstract sealed class Policy permits HashRipple, BlockRipple, PrJoin, EarlyHash {
    final Site site;

    Policy(Site site) {
        this.site = site;
    }

    static Policy of(Site site) {
        return switch (site.scope.plan().algorithm()) {
            case HASH_RIPPLE -> new HashRipple(site);
            case BLOCK_RIPPLE -> new BlockRipple(site);
            case PR_JOIN -> new PrJoin(site);
            default -> new EarlyHash(site);
        };
    }

    /** Frees some memory, at once or through chores, for a half that needs it. Returns false if it can free none. */
    final boolean relieve(Partition hungry, Side side) {
        if (purgeSpentRows()) {
            return true;
        }
        site.overflow();
        return makeRoom(hungry, side);
    }

    abstract boolean makeRoom(Partition hungry, Side side);

    /** Follows the storing of a batch. */
    void stored(Partition partition, Side side) {}

    /** May queue work for an owner that is waiting for another, and tells whether it did. */
    boolean whileHeldBack() {
        return false;
    }

    /** Tells whether to sweep partitions while both inputs stall. */
    boolean usesStalls() {
        return true;
    }

    /** Tells whether a partition that is far too large may be written again, as smaller ones. */
    boolean repartitions() {
        return false;
    }

    /** Returns the partitions in the order in which they are to be finished. */
    List<Partition> beginCleanup() {
        return site.partitions;
    }

    /**
     * Queues a sweep that makes all of a partition's rows meet. Semi and anti joins have none before the last, since
     * the marks that it would leave cannot be written back.
     */
    final void sweep(Partition partition) {
        if (site.scope.query().emitsPairs() && partition.unmetPairs() > 0) {
            site.scope.count(Counter.RIPPLES_JOINED, 1);
            queueSweeps(partition);
            site.addAction(() -> partition.swept(partition.build.rows(), partition.probe.rows()));
        }
    }

    void queueSweeps(Partition partition) {
        site.addChore(() -> Sweep.of(
                site,
                partition,
                Sweep.Range.all(partition.build),
                Sweep.Range.all(partition.probe),
                Sweep.Purpose.PAIRS));
    }

    /** Writes the oldest page of the half that has the most to spare, or returns false if none has any. */
    final boolean spillSparePage() {
        Half fullest = site.partitions.getFirst().build;
        for (int index = 0; index < site.partitions.size(); index++) {
            Partition partition = site.partitions.get(index);
            fullest = partition.build.sparePages() > fullest.sparePages() ? partition.build : fullest;
            fullest = partition.probe.sparePages() > fullest.sparePages() ? partition.probe : fullest;
        }
        return fullest.spillSparePage();
    }

    /** Freezes every partition, or returns false if that has been done. */
    final boolean freezeAll() {
        boolean open = site.partitions.getFirst().isOpen();
        if (open) {
            site.partitions.forEach(Partition::freeze);
            site.scope.count(Counter.PARTITIONS_FROZEN, site.partitions.size());
            site.favourSweeps();
        }
        return open;
    }

    /** Drops the rows that can match no more from a half where that is worth copying the others. */
    private boolean purgeSpentRows() {
        for (int index = 0; index < site.partitions.size(); index++) {
            Partition partition = site.partitions.get(index);
            Half half = partition.build.spentRows > partition.probe.spentRows ? partition.build : partition.probe;
            if (partition.isOpen() && half.spentRows > half.rows() / 4) {
                Purge.queue(site, partition, half);
                return true;
            }
        }
        return false;
    }
}
