package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Raw;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns string keys into 64-bit words. The top bits keep three forms apart, so a word of the first two stands for one
 * string only.
 *
 * <pre>
 * 0000 or 1111 | ...                    an integer of up to 18 digits in its one canonical spelling: its value
 * 0001 | length (4 bits) | 7 bytes      any other string of up to 7 bytes
 * 01   | 62 bits of hash                the rest
 * </pre>
 */
final class StringKeyEncoder {
    private static final long SHORT_TAG = 1L << 60;
    private static final long HASH_TAG = 1L << 62;
    private static final long NOT_AN_INTEGER = Long.MIN_VALUE;
    private static final int MAX_DIGITS = 18;

    /** The word of the empty string, and so of a null. */
    static final long EMPTY = SHORT_TAG;

    /** Up to this length, a call of the library costs more than the hashing. */
    private static final int MAX_INLINE_BYTES = 64;

    private static final int BLOCK_BYTES = MAX_INLINE_BYTES / 2;

    private final KeyFormat format;
    private final long[] seeds = new long[BLOCK_BYTES / Long.BYTES];

    /** The rows that have a second block to hash. */
    private final int[] listed;

    /** Made on first need: the library takes a while to load, and many files' keys never need it. */
    private @Nullable LibraryHash function;

    StringKeyEncoder(KeyFormat format, int capacity) {
        this.listed = new int[capacity];
        this.format = format;
        Arrays.setAll(seeds, word -> KeyHash.combine(format.seed(), word));
    }

    /** Returns whether any of the words is a hash. */
    boolean encode(long[] addresses, long[] lengths, int count, long[] words) {
        boolean hashed = false;
        int unfinished = 0;
        for (int i = 0; i < count; i++) {
            long address = addresses[i];
            int length = (int) lengths[i];
            long word = length == 0
                    ? EMPTY
                    : mayBeInteger(address, length) ? canonicalInteger(address, length) : NOT_AN_INTEGER;
            if (word != NOT_AN_INTEGER) {
                words[i] = word;
            } else if (length < Long.BYTES) {
                words[i] = SHORT_TAG | (long) length << 56 | (Raw.getLong(address) & ((1L << (8 * length)) - 1));
            } else if (length <= MAX_INLINE_BYTES) {
                words[i] = tagged(hashBlock(address, 0, length, length));
                // A branch on the length would be mispredicted.
                listed[unfinished] = i;
                unfinished += (BLOCK_BYTES - length) >>> 31;
                hashed = true;
            } else {
                words[i] = tagged(hashByLibrary(address, length));
                hashed = true;
            }
        }
        for (int i = 0; i < unfinished; i++) {
            int row = listed[i];
            words[row] = tagged(hashBlock(addresses[row], BLOCK_BYTES, (int) lengths[row], words[row]));
        }
        return hashed;
    }

    private long tagged(long hash) {
        return HASH_TAG | (hash & format.hashMask() & (HASH_TAG - 1));
    }

    /** Of a long string it tests the bytes after a possible sign at once, since a branch on each would be mispredicted. */
    private static boolean mayBeInteger(long address, int length) {
        return length < Long.BYTES || ((Raw.getLong(address) ^ 0x3030_3030_3030_3030L) & 0xF0F0_F0F0_F0F0_F000L) == 0;
    }

    private static long canonicalInteger(long address, int length) {
        int sign = Raw.getByte(address) == '-' ? 1 : 0;
        if (length == sign || length - sign > MAX_DIGITS || (Raw.getByte(address + sign) == '0' && length > 1)) {
            return NOT_AN_INTEGER;
        }
        long value = 0;
        for (int at = sign; at < length; at++) {
            int digit = Raw.getByte(address + at) - '0';
            if (digit < 0 || digit > 9) {
                return NOT_AN_INTEGER;
            }
            value = value * 10 + digit;
        }
        return sign == 0 ? value : -value;
    }

    /** Two folded products of four words, of which those past the last are the last again, so that no branch depends on the length. */
    private long hashBlock(long address, int at, int length, long before) {
        int last = length - Long.BYTES;
        long first = Raw.getLong(address + Math.min(at, last)) ^ seeds[0];
        long second = Raw.getLong(address + Math.min(at + 8, last)) ^ seeds[1];
        long third = Raw.getLong(address + Math.min(at + 16, last)) ^ seeds[2];
        long fourth = Raw.getLong(address + Math.min(at + 24, last)) ^ seeds[3];
        return (foldedProduct(first, second) + before) ^ foldedProduct(third, fourth);
    }

    private static long foldedProduct(long first, long second) {
        return Math.unsignedMultiplyHigh(first, second) ^ (first * second);
    }

    private long hashByLibrary(long address, int length) {
        if (function == null) {
            function = new LibraryHash(format.function(), format.seed());
        }
        return function.hash(address, length);
    }
}
