package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.run.Counter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The parallel hash ripple join of Luo, Ellmann, Haas and Naughton.
 *
 * <pre>
 * in memory:  both sides probe and insert
 * overflow:   in each bucket pair the side that first finds no room keeps what it has, and spools the rest;
 *             the other side still probes the rows kept, and is spooled too
 * from disk:  the pairs are finished in random order, so that what comes first is not biased by the hash
 * </pre>
 *
 * A row is written at most once, and read back once if its pair fits in memory.
 */
final class HashRipple extends Policy {
    HashRipple(Site site) {
        super(site);
    }

    @Override
    boolean makeRoom(Partition hungry, Side side) {
        if (hungry.isOpen()) {
            hungry.half(side).seal();
            hungry.half(side.other()).freeze();
            return true;
        }
        if (spillSparePage()) {
            return true;
        }
        // The pages for spooling have to come from somewhere.
        for (Partition partition : site.partitions) {
            if (partition.isOpen()) {
                return makeRoom(partition, side);
            }
        }
        for (Partition partition : site.partitions) {
            if (partition.build.probedRows() + partition.probe.probedRows() > 0) {
                partition.freeze();
                site.scope.count(Counter.PARTITIONS_FROZEN, 1);
                return true;
            }
        }
        return false;
    }

    @Override
    boolean usesStalls() {
        return false;
    }

    @Override
    List<Partition> beginCleanup() {
        List<Partition> order = new ArrayList<>(site.partitions);
        Collections.shuffle(order, new SplittableRandom(site.scope.query().seed() + site.scope.seat(0)));
        return order;
    }
}
