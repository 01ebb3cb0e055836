package dev.tenon.hashing.internal;

/** The inlined hash of a 64-bit key word. Every use of it (partition, bucket, key) takes a seed of its own. */
public final class KeyHash {
    private static final long GOLDEN_RATIO = 0x9E37_79B9_7F4A_7C15L;
    private static final long MIXER = 0xD6E8_FEB8_6659_FD93L;

    private KeyHash() {}

    /** Hashes a word; use the top bits. One multiplication would leave the hashes of two seeds correlated. */
    public static long of(long word, long seed) {
        long hash = (word ^ seed) * GOLDEN_RATIO;
        return (hash ^ hash >>> 32) * MIXER;
    }

    /** Maps a word evenly to the numbers below {@code range}, which is less than 2^32. */
    public static long below(long range, long word, long seed) {
        return reduce(of(word, seed), range);
    }

    /** As {@link #below}, from the word's hash. */
    static long reduce(long hash, long range) {
        return ((hash >>> 32) * (range & 0xFFFF_FFFFL)) >>> 32;
    }

    /** Returns a byte of a hash that {@link #reduce} does not use. A 0, which marks a free slot, becomes 1. */
    static long tag(long hash) {
        long bits = hash >>> 24 & 0xFF;
        return bits | (bits - 1) >>> 63;
    }

    /** Folds a word into a hash, all of whose bits are then usable. It also derives one seed from another. */
    public static long combine(long hash, long word) {
        long mixed = of(hash + GOLDEN_RATIO, word);
        return mixed ^ mixed >>> 32;
    }
}
