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

    /** Up to this length, a call of the library costs more than the hashing.  */
    private static final int MAX_INLINE_BYTES = 32;

    private final KeyFormat format;
    private final long[] seeds = new long[4];

    /** Made on first need: the library takes a while to load, and many files' keys never need it. */
    private @Nullable LibraryHash function;

    StringKeyEncoder(KeyFormat format) {
        this.format = format;
        Arrays.setAll(seeds, word -> KeyHash.combine(format.seed(), word));
    }

    /** Returns whether any of the words is a hash. */
    boolean encode(long[] addresses, long[] lengths, int count, long[] words) {
        boolean hashed = false;
        for (int i = 0; i < count; i++) {
            long address = addresses[i];
            int length = (int) lengths[i];
            long word = length == 0 ? SHORT_TAG : canonicalInteger(address, length);
            if (word == NOT_AN_INTEGER) {
                if (length < Long.BYTES) {
                    word = SHORT_TAG | (long) length << 56 | (Raw.getLong(address) & ((1L << (8 * length)) - 1));
                } else {
                    word = HASH_TAG | (hash(address, length) & format.hashMask() & (HASH_TAG - 1));
                    hashed = true;
                }
            }
            words[i] = word;
        }
        return hashed;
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

    private long hash(long address, int length) {
        return length <= MAX_INLINE_BYTES ? hashInline(address, length) : hashByLibrary(address, length);
    }

    /** Two folded products of four words, of which those past the last are the last again, so that no branch depends on the length. */
    private long hashInline(long address, int length) {
        int last = length - Long.BYTES;
        long front =
                foldedProduct(Raw.getLong(address) ^ seeds[0], Raw.getLong(address + Math.min(8, last)) ^ seeds[1]);
        long back = foldedProduct(
                Raw.getLong(address + Math.min(16, last)) ^ seeds[2], Raw.getLong(address + last) ^ seeds[3]);
        return KeyHash.combine(front + length, back);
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
