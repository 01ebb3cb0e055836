package dev.tenon.engine.internal.partition;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How rows that fit in memory are joined.
 *
 * @param passBits the radix bits of each partitioning pass; none for a shared table
 */
public record InMemoryMethod(Algorithm algorithm, List<Integer> passBits) {
    public static final InMemoryMethod SHARED_TABLE = new InMemoryMethod(Algorithm.SHARED_TABLE, List.of());

    private static final int MAX_BITS = 20;
    private static final int MAX_PASS_BITS = 14;
    private static final int PARTITIONS_PER_WORKER = 4;

    /** A scatter keeps about this much cache busy for each partition that it writes to. */
    private static final long CACHE_BYTES_PER_PARTITION = 512;

    private static final long SMALL_PAGE_BYTES = 4096;
    /** Longer rows miss the cache several times wherever they lie, so a table of them would cost memory and gain nothing. */
    private static final long MAX_SLOT_BYTES = 96;

    /** A table may outgrow its target by this many bits before a further pass is cheaper than its misses. */
    private static final int SLACK_BITS = 2;

    /**
     * Chooses the fastest way to partition. With the accelerator that is one pass into private partitions, and to larger tables,
     * whose lines it prefetches.
     */
    public static InMemoryMethod partitioned(long reachBytes, MemoryPlan memoryPlan, MachineProfile machine) {
        InMemoryMethod radix = partitioned(Algorithm.RADIX, reachBytes, memoryPlan, machine);
        InMemoryMethod combining =
                partitioned(Algorithm.PRIVATE_PARTITIONS, reachBytes >> SLACK_BITS, memoryPlan, machine);
        return radix.passBits.size() == 1 && WriteCombiningPartitioner.suits(1 << combining.bits(), memoryPlan, machine)
                ? combining
                : radix;
    }

    /** Chooses the fan-out and the passes for a build side whose probes would reach over that many bytes. */
    public static InMemoryMethod partitioned(
            Algorithm algorithm, long reachBytes, MemoryPlan memoryPlan, MachineProfile machine) {
        int passLimit = maxPassBits(memoryPlan, machine);
        long partitions =
                Math.max(reachBytes / tableTargetBytes(machine), (long) PARTITIONS_PER_WORKER * memoryPlan.workers());
        int wanted = Math.min(floorLog2(partitions - 1) + 1, MAX_BITS);
        int passes =
                algorithm == Algorithm.RADIX && wanted > passLimit + SLACK_BITS ? Math.ceilDiv(wanted, passLimit) : 1;
        int bits = Math.min(wanted, passes * passLimit);
        return new InMemoryMethod(
                algorithm,
                IntStream.range(0, passes)
                        .mapToObj(pass -> (bits + passes - 1 - pass) / passes)
                        .toList());
    }

    public static List<Integer> checked(List<Integer> passBits) {
        if (passBits.isEmpty()
                || passBits.stream().anyMatch(bits -> bits < 1 || bits > MAX_PASS_BITS)
                || new InMemoryMethod(Algorithm.RADIX, passBits).bits() > MAX_BITS) {
            throw new IllegalArgumentException("a radix join takes 1 to " + MAX_PASS_BITS + " bits a pass and at most "
                    + MAX_BITS + " in all, not " + passBits);
        }
        return passBits;
    }

    /** Tells whether an algorithm reads both inputs at once, and gives rows from the start. */
    public static boolean isEarly(Algorithm algorithm) {
        return switch (algorithm) {
            case HASH_RIPPLE, BLOCK_RIPPLE, PR_JOIN, EARLY_HASH -> true;
            default -> false;
        };
    }

    public static boolean partitions(Algorithm algorithm) {
        return algorithm == Algorithm.SHARED_PARTITIONS
                || algorithm == Algorithm.PRIVATE_PARTITIONS
                || algorithm == Algorithm.RADIX;
    }

    /** Tells whether a shared table of this size still finds most of its lines in the cache. */
    public static boolean suitsCache(long reachBytes, MachineProfile machine) {
        return reachBytes <= 2 * machine.l3Bytes();
    }

    /**
     * Tells whether rows are best copied into the table's slots: where the table and the rows would each miss the TLB, and a row is
     * two lines at most. The marks of matched rows are read where the rows were stored, so rows with marks stay there.
     * It pays only where slots are prefetched: in pure Java, partitions or a plain table are as fast or faster.
     */
    public static boolean suitsRowTable(RowLayout layout, DataSize build, MachineProfile machine) {
        return !layout.isInline()
                && !layout.hasMark()
                && build.bytes() <= MAX_SLOT_BYTES * build.rows()
                && layout.reachBytes(build.rows(), build.bytes()) > 2 * machine.tlbReachBytes()
                && Accelerator.isAvailable();
    }

    public static long tableTargetBytes(MachineProfile machine) {
        return Math.min(machine.l2Bytes(), machine.tlbReachBytes());
    }

    public static int maxPassBits(MemoryPlan memoryPlan, MachineProfile machine) {
        long fanOut =
                Math.min(machine.l2Bytes() / CACHE_BYTES_PER_PARTITION, machine.tlbReachBytes() / SMALL_PAGE_BYTES);
        return Math.clamp(floorLog2(Math.min(fanOut, memoryPlan.slabBytes() / SMALL_PAGE_BYTES)), 1, MAX_PASS_BITS);
    }

    public int bits() {
        return passBits.stream().mapToInt(Integer::intValue).sum();
    }

    /**
     * Returns the memory that this method needs for a build side. Partitions need a round of probe rows half their size,
     * and twice the memory while a further pass copies them. A ninth is kept for spilling, should more rows come.
     */
    public long bytesFor(DataSize build, TableKind table) {
        long bytes = passBits.isEmpty() ? build.withTable(table) : build.bytes() * (passBits.size() > 1 ? 4 : 3) / 2;
        return bytes + bytes / 8;
    }

    private static int floorLog2(long value) {
        return 63 - Long.numberOfLeadingZeros(value);
    }
}
