package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.Block;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Workspace;

/**
 * Tells cheaply that a word is not among those added. Each word sets four bits of one 64-bit cell, so a test is one
 * load. Threads clear it together, then add together, then test together.
 */
public final class BitFilter implements AutoCloseable {
    /** With this many bits a word, about one absent word in forty passes. */
    private static final int BITS_PER_WORD = 10;

    private static final long MOST_CELLS = 0xFFFF_FFFFL;

    private final Block cells;
    private final long seed;

    public BitFilter(Workspace workspace, long bytes, long seed) {
        this.cells = workspace.allocate(Math.clamp(bytes / Long.BYTES, 1, MOST_CELLS) * Long.BYTES, "the bit filter");
        this.seed = seed;
    }

    public static long idealBytes(long words) {
        return words * BITS_PER_WORD / Byte.SIZE;
    }

    /** Clears one piece, counted from 0, or returns false if there is no such piece. */
    public boolean clear(long piece) {
        return Raw.zeroPiece(cells.address(), cells.size(), piece);
    }

    /** Adds a batch. The lookup serves as working space. */
    public void add(long[] words, int count, Lookup lookup) {
        locate(words, count, lookup);
        for (int i = 0; i < count; i++) {
            long seen = Raw.getLong(lookup.places[i]);
            for (long known = ~seen; known != seen && (seen & lookup.values[i]) != lookup.values[i]; ) {
                known = seen;
                seen = Raw.compareAndExchange(lookup.places[i], known, known | lookup.values[i]);
            }
        }
    }

    /** Lists the rows that may have been added in the lookup's rows, and returns how many. */
    public int test(long[] words, int count, Lookup lookup) {
        locate(words, count, lookup);
        return passing(lookup.places, lookup.values, count, lookup.rows);
    }

    @Override
    public void close() {
        cells.close();
    }

    private void locate(long[] words, int count, Lookup lookup) {
        hash(words, count, lookup.places, lookup.values, cells.address(), cells.size() / Long.BYTES, seed);
        lookup.touched = Raw.touch(lookup.places, count);
    }

    /** The top half of a hash picks the cell, and four fields of the bottom half pick its bits. */
    private static void hash(long[] words, int count, long[] places, long[] masks, long start, long cells, long seed) {
        for (int i = 0; i < count; i++) {
            long hash = WordHash.of(words[i], seed);
            places[i] = start + (((hash >>> 32) * cells) >>> 32) * Long.BYTES;
            masks[i] = 1L << (hash >>> 26) | 1L << (hash >>> 20) | 1L << (hash >>> 14) | 1L << (hash >>> 8);
        }
    }

    private static int passing(long[] places, long[] masks, int count, int[] rows) {
        int passed = 0;
        for (int i = 0; i < count; i++) {
            rows[passed] = i;
            passed += Bucket.zeroBit(masks[i] & ~Raw.getLong(places[i]));
        }
        return passed;
    }
}
