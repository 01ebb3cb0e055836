package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.MachineProfile;
import org.agrona.BitUtil;

/**
 * Compares a shared table with partitions by their memory traffic, in cache lines read in order. A shared table pays for loads
 * that miss the cache or the TLB, at the price that the machine's profile gives. Partitions pay for moving every row.
 *
 * @param probeRows the rows of the probe side
 * @param probeRowBytes what each of them takes in a partition
 * @param duplicates whether keys repeat on the build side
 */
public record JoinCosts(
        MachineProfile machine,
        RowLayout layout,
        DataSize build,
        long probeRows,
        long probeRowBytes,
        boolean duplicates) {
    /**
     * A partitioned row goes to memory and comes back. It is also assembled, buffered, and taken apart in the cache, which
     * together take about as long as eight more such transfers.
     */
    private static final int TRANSFERS_PER_ROW = 10;

    /** Inserting into a shared table clears a line, misses it and swaps it atomically. */
    private static final int MISSES_PER_INSERT = 2;

    public boolean favoursPartitions() {
        return partitions() < sharedTable();
    }

    private double partitions() {
        return TRANSFERS_PER_ROW
                * ((double) probeRows * (double) probeRowBytes + (double) build.bytes())
                / BitUtil.CACHE_LINE_LENGTH;
    }

    private double sharedTable() {
        return machine.missCost()
                * missesPerLookup()
                * ((double) probeRows + MISSES_PER_INSERT * (double) build.rows());
    }

    private double missesPerLookup() {
        double perLoad = missShare(layout.reachBytes(build.rows(), build.bytes()));
        if (!duplicates && InMemoryMethod.suitsRowTable(layout, build, machine)) {
            // The slot, whose further lines come with the first, and its tag.
            return perLoad + missShare(2 * build.rows());
        }
        int loadsPerMatch = (duplicates ? 1 : 0) + (layout.isInline() ? 0 : layout.isVariable() ? 2 : 1);
        return perLoad * (1 + (duplicates ? 2 : 1) * loadsPerMatch);
    }

    /** The cache and the TLB each account for half of a miss. */
    private double missShare(long reachBytes) {
        return 1
                - (double) (Math.min(reachBytes, machine.l3Bytes()) + Math.min(reachBytes, machine.tlbReachBytes()))
                        / 2
                        / (double) Math.max(reachBytes, 1);
    }
}
