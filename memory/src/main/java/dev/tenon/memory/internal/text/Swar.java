package dev.tenon.memory.internal.text;

/** Searches the eight bytes of a little-endian word at once. A byte that is found is flagged in its top bit. */
public final class Swar {
    private static final long ONES = 0x0101_0101_0101_0101L;
    private static final long TOPS = 0x8080_8080_8080_8080L;

    private Swar() {}

    public static long repeat(byte character) {
        return ONES * (character & 0xFF);
    }

    /** Flags exactly the bytes that equal those of an ASCII pattern. */
    public static long find(long word, long pattern) {
        return ~((((word & ~TOPS) ^ pattern) + ~TOPS) | word) & TOPS;
    }

    /** Flags exactly the bytes that are zero. */
    public static long findZeros(long word) {
        return find(word, 0);
    }

    /** Flags the first byte that is in one of four ASCII patterns. Flags after that one mean nothing. */
    public static long findFirst(long word, long a, long b, long c, long d) {
        return (((word ^ a) - ONES) | ((word ^ b) - ONES) | ((word ^ c) - ONES) | ((word ^ d) - ONES)) & ~word & TOPS;
    }

    /** Returns how many of a word's first bytes are ASCII digits. */
    public static int leadingDigits(long word) {
        long values = word ^ repeat((byte) '0');
        return Long.numberOfTrailingZeros((((values & ~TOPS) + repeat((byte) (0x80 - 10))) | values) & TOPS) >>> 3;
    }

    /** Moves bit i of byte j to bit j of byte i. */
    public static long transpose(long bits) {
        return swap(swap(swap(bits, 0x00AA_00AA_00AA_00AAL, 7), 0x0000_CCCC_0000_CCCCL, 14), 0xF0F0_F0F0L, 28);
    }

    /** Returns a mask of a word's first one to eight bytes. */
    public static long firstBytes(int count) {
        return -1L >>> (Long.SIZE - Byte.SIZE * count);
    }

    private static long swap(long bits, long mask, int distance) {
        long difference = (bits ^ bits >>> distance) & mask;
        return bits ^ difference ^ difference << distance;
    }
}
