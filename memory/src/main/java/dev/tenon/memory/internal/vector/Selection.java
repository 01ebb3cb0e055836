package dev.tenon.memory.internal.vector;

import dev.tenon.memory.internal.platform.Simd;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Lists the rows of a batch that pass a test. No loop branches on a row, which would be mispredicted for just those tests
 * that drop a fair share. With SIMD, the outcomes of eight rows make a byte, and a table has the list for each byte.
 */
public final class Selection {
    /**
     * Loading and compiling the Vector API costs what it saves on about this many rows, so it waits for them, unless
     * {@code -Dtenon.simd=true} asks for it. Threads race on the count, which only puts the change off.
     */
    private static int rowsUntilSimd = Boolean.getBoolean("tenon.simd") ? 0 : 1 << 27;

    private Selection() {}

    public static int listAll(int count, int[] rows) {
        for (int row = 0; row < count; row++) {
            rows[row] = row;
        }
        return count;
    }

    /** Lists the rows whose flag is zero, and returns how many. */
    public static int listZero(byte[] flags, int count, int[] rows) {
        return list(flags, count, 0, rows);
    }

    public static int listNonZero(byte[] flags, int count, int[] rows) {
        return list(flags, count, 1, rows);
    }

    /**
     * Lists the rows whose value is one of the {@code length} from {@code from} on, or with {@code inverted} 1 the others. The
     * length is unsigned, and past the greatest long comes the least.
     */
    public static int listWithin(long[] values, int count, long from, long length, int inverted, int[] rows) {
        int whole = takesSimd(count) ? count & -Byte.SIZE : 0;
        int listed = whole == 0 ? 0 : Vectors.listWithin(values, whole, from, length, inverted, rows);
        for (int row = whole; row < count; row++) {
            rows[listed] = row;
            listed += (int) isBelow(values[row] - from, length) ^ inverted;
        }
        return listed;
    }

    /** Returns the borrow of an unsigned subtraction: 1 or 0. The JIT may compile a comparison to a branch. */
    public static long isBelow(long first, long second) {
        return ((~first & second) | (~(first ^ second) & (first - second))) >>> 63;
    }

    private static boolean takesSimd(int count) {
        if (rowsUntilSimd > 0) {
            rowsUntilSimd -= count;
            return false;
        }
        return Simd.ENABLED;
    }

    private static int list(byte[] flags, int count, int inverted, int[] rows) {
        int whole = takesSimd(count) ? count & -Integer.SIZE : 0;
        int listed = whole == 0 ? 0 : Vectors.list(flags, whole, inverted, rows);
        for (int row = whole; row < count; row++) {
            rows[listed] = row;
            listed += ((Byte.toUnsignedInt(flags[row]) - 1) >>> 31) ^ inverted;
        }
        return listed;
    }

    private static final class Vectors {
        /** For each byte, eight entries that start with the places of its set bits. */
        private static final int[] PLACES = new int[256 * Byte.SIZE];

        static {
            for (int bits = 0; bits < 256; bits++) {
                for (int rest = bits, at = bits * Byte.SIZE; rest != 0; rest &= rest - 1) {
                    PLACES[at++] = Integer.numberOfTrailingZeros(rest);
                }
            }
        }

        static int list(byte[] flags, int count, int inverted, int[] rows) {
            int listed = 0;
            for (int at = 0; at < count; at += Integer.SIZE) {
                int wanted = (int) ByteVector.fromArray(ByteVector.SPECIES_256, flags, at)
                                .eq((byte) 0)
                                .toLong()
                        ^ -inverted;
                listed = append(wanted, at, rows, listed);
                listed = append(wanted >>> 8, at + 8, rows, listed);
                listed = append(wanted >>> 16, at + 16, rows, listed);
                listed = append(wanted >>> 24, at + 24, rows, listed);
            }
            return listed;
        }

        static int listWithin(long[] values, int count, long from, long length, int inverted, int[] rows) {
            int listed = 0;
            for (int at = 0; at < count; at += Byte.SIZE) {
                int within = fourWithin(values, at, from, length) | fourWithin(values, at + 4, from, length) << 4;
                listed = append(within ^ -inverted, at, rows, listed);
            }
            return listed;
        }

        /** Adding the least long to both sides makes a signed comparison an unsigned one. */
        private static int fourWithin(long[] values, int at, long from, long length) {
            return (int) LongVector.fromArray(LongVector.SPECIES_256, values, at)
                    .add(Long.MIN_VALUE - from)
                    .compare(VectorOperators.LT, Long.MIN_VALUE + length)
                    .toLong();
        }

        /** Takes the low byte. It always writes eight entries, which fit because no more rows are listed than were tested. */
        private static int append(int bits, int firstRow, int[] rows, int listed) {
            IntVector.fromArray(IntVector.SPECIES_256, PLACES, (bits & 0xFF) * Byte.SIZE)
                    .add(firstRow)
                    .intoArray(rows, listed);
            return listed + Integer.bitCount(bits & 0xFF);
        }
    }
}
