package dev.tenon.engine.internal.expr;

import dev.tenon.memory.internal.offheap.Raw;

/** Walks and searches UTF-8 text off the heap. A byte that is not valid there counts as a character, unless it continues one. */
final class Utf8 {
    private static final long LOW_BITS = 0x0101_0101_0101_0101L;
    private static final long HIGH_BITS = 0x8080_8080_8080_8080L;

    private Utf8() {}

    static long length(long address, long bytes) {
        long continuations = 0;
        for (long at = 0; at < bytes; at += Long.BYTES) {
            long word = Raw.getLong(address + at) << (Byte.SIZE * Math.max(at + Long.BYTES - bytes, 0));
            continuations += Long.bitCount(word & ~(word << 1) & HIGH_BITS);
        }
        return bytes - continuations;
    }

    /** Returns the address after the character that starts at one, which is before the end. */
    static long next(long at, long end) {
        long next = at + 1;
        while (next < end && isContinuation(next)) {
            next++;
        }
        return next;
    }

    static long previous(long at, long start) {
        long previous = at - 1;
        while (previous > start && isContinuation(previous)) {
            previous--;
        }
        return previous;
    }

    /** Returns the address after that many characters, or the end if there are fewer. */
    static long skip(long from, long end, long characters) {
        long at = from;
        for (long left = characters; left > 0 && at < end; left--) {
            at = next(at, end);
        }
        return at;
    }

    /** Returns the character between two addresses, or -1 if it is not valid. */
    static int decode(long at, long next) {
        int lead = Byte.toUnsignedInt(Raw.getByte(at));
        int ones = Integer.numberOfLeadingZeros(~lead << 24);
        if (next - at != Math.max(ones, 1) || ones == 1 || ones > 4) {
            return -1;
        }
        int point = lead & (0x7F >> ones);
        for (long rest = at + 1; rest < next; rest++) {
            point = point << 6 | (Raw.getByte(rest) & 0x3F);
        }
        return point <= Character.MAX_CODE_POINT && size(point) == next - at ? point : -1;
    }

    /** Returns the address of the first occurrence of a needle, or -1. It tests the needle's two ends at eight places at once. */
    static long find(long from, long end, long needle, long bytes) {
        if (bytes == 0) {
            return from;
        }
        long firsts = Byte.toUnsignedLong(Raw.getByte(needle)) * LOW_BITS;
        long lasts = Byte.toUnsignedLong(Raw.getByte(needle + bytes - 1)) * LOW_BITS;
        for (long at = from; at <= end - bytes; at += Long.BYTES) {
            long differences = (Raw.getLong(at) ^ firsts) | (Raw.getLong(at + bytes - 1) ^ lasts);
            for (long zeros = (differences - LOW_BITS) & ~differences & HIGH_BITS; zeros != 0; zeros &= zeros - 1) {
                long candidate = at + Long.numberOfTrailingZeros(zeros) / Byte.SIZE;
                if (candidate <= end - bytes && Raw.equal(candidate, needle, bytes)) {
                    return candidate;
                }
            }
        }
        return -1;
    }

    private static boolean isContinuation(long at) {
        return (Raw.getByte(at) & 0xC0) == 0x80;
    }

    private static int size(int point) {
        return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x1_0000 ? 3 : 4;
    }
}
