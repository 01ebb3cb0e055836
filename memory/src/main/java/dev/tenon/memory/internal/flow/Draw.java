package dev.tenon.memory.internal.flow;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A stretch of a seeded random order of {@link Blocks}. The positions in that order are dealt in turn into groups, so
 * a stretch that ends at a multiple of {@link #GROUPS} leaves them all equally large. Thread-safe.
 */
public final class Draw {
    public static final int GROUPS = 32;

    /** Few blocks give a round function of few bits, which takes more rounds to mix than a cipher's four. */
    private static final int ROUNDS = 8;

    private final long count;
    private final long seed;
    private final long from;
    private final long to;
    private final int halfBits;
    private final AtomicLong next;

    /** Draws the positions {@code from} up to {@code to} of the order that the seed gives to that many blocks. */
    public Draw(long count, long seed, long from, long to) {
        this.count = count;
        this.seed = seed;
        this.from = from;
        this.to = to;
        this.halfBits = (Long.SIZE + 1 - Long.numberOfLeadingZeros(count - 1)) / 2;
        this.next = new AtomicLong(from);
    }

    /** Returns the least number of blocks, from that many on, that fills all groups evenly. */
    public static long evenCount(long blocks) {
        return Math.ceilDiv(Math.max(blocks, 1), GROUPS) * GROUPS;
    }

    public static int groupAt(long position) {
        return (int) (position % GROUPS);
    }

    /** Gives the caller that many consecutive positions, and returns the first. Those from {@link #end} on are void. */
    public long take(int positions) {
        return next.getAndAdd(positions);
    }

    public long size() {
        return to - from;
    }

    public long end() {
        return to;
    }

    /** Returns the share of this stretch that has been taken. */
    public double progress() {
        return to == from ? 1 : Math.min(1, (double) (next.get() - from) / (double) size());
    }

    /** A Feistel network permutes the next even power of two, and is applied until it lands on a block. */
    public long blockAt(long position) {
        long mask = (1L << halfBits) - 1;
        long block = position;
        do {
            long high = block >>> halfBits;
            long low = block & mask;
            for (int round = 0; round < ROUNDS; round++) {
                long mixed = high ^ (mix(seed + round * 0x9E37_79B9_7F4A_7C15L, low) & mask);
                high = low;
                low = mixed;
            }
            block = high << halfBits | low;
        } while (block >= count);
        return block;
    }

    private static long mix(long key, long value) {
        long hash = (key ^ value) * 0xBF58_476D_1CE4_E5B9L;
        hash = (hash ^ hash >>> 32) * 0x94D0_49BB_1331_11EBL;
        return hash >>> 32;
    }
}
