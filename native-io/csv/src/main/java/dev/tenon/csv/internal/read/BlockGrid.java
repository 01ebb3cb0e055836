package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.scan.BlockPermutation;

/**
 * Divides a file's data into blocks whose lengths differ by at most a byte.
 *
 * @param origin where the data begins
 * @param longBlocks how many blocks, the first, have one byte more than {@code shortBytes}
 */
record BlockGrid(long origin, long count, long shortBytes, long longBlocks) {
    private static final int USUAL_BYTES = 4 << 10;

    /** An interval narrows with the blocks that were read, so a small file gets this many, unless they are tiny. */
    private static final int ENOUGH_BLOCKS = 512;

    private static final int TINY_BYTES = 64;

    static BlockGrid of(long origin, long end, long maxBlocks) {
        long bytes = end - origin;
        long wanted = Math.max(bytes / USUAL_BYTES, Math.min(bytes / TINY_BYTES, ENOUGH_BLOCKS));
        long count = BlockPermutation.evenCount(Math.min(wanted, maxBlocks));
        return new BlockGrid(origin, count, bytes / count, bytes % count);
    }

    long start(long block) {
        return origin + block * shortBytes + Math.min(block, longBlocks);
    }

    /** Returns the first start of a block after an offset in the data. */
    long startAfter(long offset) {
        long pastLong = offset - start(longBlocks);
        long block =
                pastLong < 0 ? (offset - origin) / (shortBytes + 1) : longBlocks + pastLong / Math.max(shortBytes, 1);
        return start(block + 1);
    }
}
