package dev.tenon.memory.internal.machine;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.Region;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;
import java.util.function.LongUnaryOperator;
import org.agrona.BitUtil;

/**
 * Measures caches and TLB by following a random cycle of pointers through more and more memory. Each load waits for
 * the one before, so the time a step takes jumps where the cycle outgrows a level.
 */
public final class Calibration {
    private static final int LINE_BYTES = BitUtil.CACHE_LINE_LENGTH;
    private static final int STEPS = 1 << 17;
    private static final int ROUNDS = 3;
    private static final int WARM_UPS = 50;

    /** A smaller rise in latency from one size to its double is noise. */
    private static final double JUMP = 1.25;

    private Calibration() {}

    /** Returns the three cache sizes, each measured or else as assumed. */
    public static long[] cacheBytes(long[] assumed) {
        long largest = MachineFacts.CACHES.getLast().most();
        // Huge pages, so that TLB misses do not blur the steps.
        Region region = Region.allocate(largest);
        try {
            @SuppressWarnings("restricted")
            MemorySegment memory = MemorySegment.ofAddress(region.address()).reinterpret(largest);
            for (int warmUp = 0; warmUp < WARM_UPS; warmUp++) {
                stepNanos(memory, 64, 1);
            }
            Map<Long, Double> measured = new HashMap<>();
            return cacheBytes(
                    assumed,
                    bytes -> measured.computeIfAbsent(
                            bytes, _ -> stepNanos(memory, threeQuarters(bytes / LINE_BYTES), 1)));
        } finally {
            region.release().run();
        }
    }

    static long[] cacheBytes(long[] assumed, LongToDoubleFunction latency) {
        long[] sizes = new long[assumed.length];
        long below = 0;
        for (int level = 0; level < sizes.length; level++) {
            MachineFacts.Plausible range = MachineFacts.CACHES.get(level);
            // A level is at least four times the one before, and its steps must not be taken for the next one's.
            long least = Math.max(range.least(), 4 * below);
            long most = Math.min(range.most() / 2, 8 * least);
            below = Math.max(
                    below, lastBeforeJump(latency, least, level == 2 ? range.most() / 2 : most, assumed[level]));
            sizes[level] = below;
        }
        return sizes;
    }

    /** Compares one line a page with the same number of lines side by side: the difference is the TLB's. */
    public static long tlbReachBytes(long assumed) {
        int linesPerPage = (int) (MachineFacts.PAGE_BYTES / LINE_BYTES);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment memory = arena.allocate(2 * MachineFacts.TLB.most(), MachineFacts.PAGE_BYTES);
            return lastBeforeJump(
                    bytes -> {
                        long pages = threeQuarters(bytes / MachineFacts.PAGE_BYTES);
                        // One line more than a page apart, so that the lines do not all fall in one cache set.
                        return stepNanos(memory, pages, linesPerPage + 1) / stepNanos(memory, pages, 1);
                    },
                    MachineFacts.TLB.least(),
                    MachineFacts.TLB.most() / 2,
                    assumed);
        }
    }

    /** Returns the time of independent loads from random lines of memory, over that of loads from consecutive lines. */
    public static double missCost() {
        long bytes = MachineFacts.CACHES.getLast().most();
        try (MemoryContext memory = MemoryContext.standalone(2 * bytes)) {
            Block block = memory.allocate(bytes, "the calibration");
            Raw.zero(block.address(), bytes);
            long lines = bytes / LINE_BYTES;
            SplittableRandom random = new SplittableRandom(0);
            return loadNanos(block, _ -> random.nextLong(lines)) / loadNanos(block, step -> step % lines);
        }
    }

    private static double loadNanos(Block block, LongUnaryOperator lineOfStep) {
        long[] addresses = new long[STEPS];
        long best = Long.MAX_VALUE;
        for (long round = 0; round < WARM_UPS; round++) {
            long first = round * STEPS;
            Arrays.setAll(addresses, step -> block.address() + lineOfStep.applyAsLong(first + step) * LINE_BYTES);
            long startNs = System.nanoTime();
            // The store keeps the JIT from dropping the loads.
            Raw.putLong(block.address(), Raw.touch(addresses, STEPS));
            best = Math.min(best, System.nanoTime() - startNs);
        }
        return (double) best / STEPS;
    }

    /** A cycle that would fill a level exactly already misses it in part, which would smear the step over two sizes. */
    private static long threeQuarters(long stops) {
        return stops / 4 * 3;
    }

    private static long lastBeforeJump(LongToDoubleFunction latency, long least, long most, long assumed) {
        long size = assumed;
        double steepest = JUMP;
        for (long bytes = Long.highestOneBit(least); bytes <= most; bytes *= 2) {
            double rise = latency.applyAsDouble(2 * bytes) / latency.applyAsDouble(bytes);
            if (rise > steepest) {
                steepest = rise;
                size = bytes;
            }
        }
        return size;
    }

    private static double stepNanos(MemorySegment memory, long stops, int linesApart) {
        long stride = (long) linesApart * LINE_BYTES;
        SplittableRandom random = new SplittableRandom(stops);
        memory.set(JAVA_LONG, 0, 0);
        // Each stop goes in after a random earlier one, which keeps a single cycle.
        for (long stop = 1; stop < stops; stop++) {
            long earlier = random.nextLong(stop) * stride;
            memory.set(JAVA_LONG, stop * stride, memory.get(JAVA_LONG, earlier));
            memory.set(JAVA_LONG, earlier, stop * stride);
        }
        long best = Long.MAX_VALUE;
        long at = 0;
        for (int round = 0; round < ROUNDS; round++) {
            long startNs = System.nanoTime();
            at = chase(memory, at);
            best = Math.min(best, System.nanoTime() - startNs);
        }
        // The store keeps the JIT from dropping the chase.
        memory.set(JAVA_LONG, Long.BYTES, at);
        return (double) best / STEPS;
    }

    private static long chase(MemorySegment memory, long from) {
        long at = from;
        for (int step = 0; step < STEPS; step++) {
            at = memory.get(JAVA_LONG, at);
        }
        return at;
    }
}
