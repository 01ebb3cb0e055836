package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Selection;
import java.util.SplittableRandom;

/**
 * A filter for any words. Each sets four bits of one 64-bit cell, so a test is one load. The accelerator gains it nothing: a large filter
 * waits for the TLB either way.
 */
public final class BloomFilter implements KeyFilter {
    /** With this many bits a word, about one absent word in forty passes. */
    private static final int BITS_PER_WORD = 10;

    private static final long MAX_CELLS = 0xFFFF_FFFFL;

    /** Looking a word's four bits up is cheaper than shifting them into place. */
    private static final long[] MASKS =
            new SplittableRandom(0).longs(2048).map(BloomFilter::fourBits).toArray();

    private final Block cells;
    private final long seed;

    public BloomFilter(MemoryContext memory, long bytes, long seed) {
        this.cells = memory.allocate(Math.clamp(bytes / Long.BYTES, 1, MAX_CELLS) * Long.BYTES, "the bit filter");
        this.seed = seed;
    }

    public static long idealBytes(long words) {
        return words * BITS_PER_WORD / Byte.SIZE;
    }

    @Override
    public boolean clear(long piece) {
        return Raw.zeroPiece(cells.address(), cells.size(), piece);
    }

    @Override
    public void add(long[] words, int count, ProbeState probeState) {
        locate(words, count, probeState);
        probeState.touched = Raw.touch(probeState.places, count);
        for (int i = 0; i < count; i++) {
            setBits(probeState.places[i], maskOf(probeState.values[i]));
        }
    }

    @Override
    public int test(long[] words, int count, ProbeState probeState) {
        locate(words, count, probeState);
        countAbsentBits(probeState.places, probeState.values, count, probeState.found);
        return Selection.listZero(probeState.found, count, probeState.rows);
    }

    @Override
    public void close() {
        cells.close();
    }

    /** Sets bits of a cell that other threads may be setting too. */
    static void setBits(long cell, long mask) {
        long seen = Raw.getLong(cell);
        for (long known = ~seen; known != seen && (seen & mask) != mask; ) {
            known = seen;
            seen = Raw.compareAndExchange(cell, known, known | mask);
        }
    }

    private void locate(long[] words, int count, ProbeState probeState) {
        hash(words, count, probeState.places, probeState.values, cells.address(), cells.size() / Long.BYTES, seed);
    }

    /** The top half of a hash picks the cell, and the bottom half its bits. */
    private static void hash(long[] words, int count, long[] places, long[] hashes, long start, long cells, long seed) {
        for (int i = 0; i < count; i++) {
            hashes[i] = KeyHash.of(words[i], seed);
        }
        for (int i = 0; i < count; i++) {
            places[i] = start + (((hashes[i] >>> 32) * cells) >>> 32) * Long.BYTES;
        }
    }

    private static void countAbsentBits(long[] places, long[] hashes, int count, byte[] absent) {
        for (int i = 0; i < count; i++) {
            absent[i] = (byte) Long.bitCount(maskOf(hashes[i]) & ~Raw.getLong(places[i]));
        }
    }

    private static long maskOf(long hash) {
        return MASKS[(int) (hash >>> 20) & (MASKS.length - 1)];
    }

    private static long fourBits(long random) {
        return 1L << random | 1L << (random >>> 6) | 1L << (random >>> 12) | 1L << (random >>> 18);
    }
}
