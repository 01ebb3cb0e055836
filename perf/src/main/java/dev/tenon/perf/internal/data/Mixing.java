package dev.tenon.perf.internal.data;

/** One-to-one functions whose values look random. */
public final class Mixing {
    private static final long FIRST = 0xbf58476d1ce4e5b9L;
    private static final long SECOND = 0x94d049bb133111ebL;
    private static final int ROUNDS = 3;

    private Mixing() {}

    /** SplitMix64's finaliser, which the native yardstick uses too. */
    public static long mix(long value) {
        long z = (value ^ (value >>> 30)) * FIRST;
        z = (z ^ (z >>> 27)) * SECOND;
        return z ^ (z >>> 31);
    }

    /** Draws evenly from 0 up to the bound. */
    public static long draw(long seed, long bound) {
        return Long.remainderUnsigned(mix(seed), bound);
    }

    /** Returns the place of an index in a fixed shuffle of 0 up to the size. */
    public static long shuffle(long index, long size) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros((size - 1) | 1);
        long mask = -1L >>> -bits;
        long place = index;
        // The rounds permute a power of two. Walking on until the value is in range permutes the range.
        do {
            for (int round = 0; round < ROUNDS; round++) {
                place = (place * FIRST + SECOND) & mask;
                place ^= place >>> (bits / 2 + 1);
            }
        } while (place >= size);
        return place;
    }
}
