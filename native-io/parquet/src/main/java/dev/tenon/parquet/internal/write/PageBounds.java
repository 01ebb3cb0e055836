package dev.tenon.parquet.internal.write;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.parquet.internal.decode.Physical;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * The least and the greatest of some values, encoded as Parquet's statistics hold them.
 *
 * @param exact whether both are values that occur
 */
@SuppressWarnings("ArrayRecordComponent")
record PageBounds(byte[] min, byte[] max, boolean exact) {
    /** Longer text is cut to this, so that statistics stay small. */
    private static final int MAX_BYTES = 64;

    /**
     * Finds the bounds of a page's PLAIN values, after which a word must be readable. Returns null if they have none: they have no order, one is NaN, or
     * the greatest is long and cannot be rounded up.
     */
    static @Nullable PageBounds of(LeafColumn leaf, long address, int count) {
        assert count > 0;
        Physical physical = leaf.physical();
        if (leaf.order() == LeafColumn.Order.NONE || physical.width() > MAX_BYTES) {
            return null;
        }
        return switch (physical.type()) {
            case BOOLEAN -> ofBits(address, count);
            case INT32, INT64 -> ofIntegers(leaf, address, count);
            case FLOAT, DOUBLE -> ofReals(physical.type(), address, count);
            case BYTE_ARRAY -> ofByteArrays(address, count);
            case FIXED_LEN_BYTE_ARRAY, INT96 -> ofFixed(leaf, address, count);
        };
    }

    PageBounds union(PageBounds other, LeafColumn leaf) {
        return new PageBounds(
                compare(leaf, min, other.min) <= 0 ? min : other.min,
                compare(leaf, max, other.max) >= 0 ? max : other.max,
                exact && other.exact);
    }

    private static int compare(LeafColumn leaf, byte[] one, byte[] other) {
        boolean signed = leaf.order() == LeafColumn.Order.SIGNED;
        ByteBuffer first = ByteBuffer.wrap(one).order(LITTLE_ENDIAN);
        ByteBuffer second = ByteBuffer.wrap(other).order(LITTLE_ENDIAN);
        return switch (leaf.physical().type()) {
            case INT32 ->
                signed
                        ? Integer.compare(first.getInt(), second.getInt())
                        : Integer.compareUnsigned(first.getInt(), second.getInt());
            case INT64 ->
                signed
                        ? Long.compare(first.getLong(), second.getLong())
                        : Long.compareUnsigned(first.getLong(), second.getLong());
            case FLOAT -> Float.compare(first.getFloat(), second.getFloat());
            case DOUBLE -> Double.compare(first.getDouble(), second.getDouble());
            case FIXED_LEN_BYTE_ARRAY ->
                signed ? new BigInteger(one).compareTo(new BigInteger(other)) : Arrays.compareUnsigned(one, other);
            default -> Arrays.compareUnsigned(one, other);
        };
    }

    /** The bits after the last value are clear. */
    private static PageBounds ofBits(long address, int count) {
        int set = 0;
        for (int at = 0; at < Math.ceilDiv(count, Byte.SIZE); at++) {
            set += Integer.bitCount(Raw.getByte(address + at) & 0xFF);
        }
        return new PageBounds(encode(set == count ? 1 : 0, 1), encode(set > 0 ? 1 : 0, 1), true);
    }

    /** Numbers without a sign compare as those with one do, once their top bit is flipped. */
    private static PageBounds ofIntegers(LeafColumn leaf, long address, int count) {
        int width = leaf.physical().width();
        long flip = leaf.order() == LeafColumn.Order.SIGNED ? 0 : -1L << (width * Byte.SIZE - 1);
        long min = Long.MAX_VALUE;
        long max = Long.MIN_VALUE;
        for (int i = 0; i < count; i++) {
            long at = address + (long) i * width;
            long value = (width == Long.BYTES ? Raw.getLong(at) : Raw.getInt(at)) ^ flip;
            min = Math.min(min, value);
            max = Math.max(max, value);
        }
        return new PageBounds(encode(min ^ flip, width), encode(max ^ flip, width), true);
    }

    private static @Nullable PageBounds ofReals(Type type, long address, int count) {
        double min = Double.POSITIVE_INFINITY;
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < count; i++) {
            double value = type == Type.FLOAT
                    ? Float.intBitsToFloat(Raw.getInt(address + (long) i * Float.BYTES))
                    : Double.longBitsToDouble(Raw.getLong(address + (long) i * Double.BYTES));
            if (Double.isNaN(value)) {
                return null;
            }
            min = value < min ? value : min;
            max = value > max ? value : max;
        }
        // The format asks that a zero bound covers both zeros.
        return new PageBounds(
                encode(type, min == 0 ? -0.0 : min), encode(type, max == 0 ? 0.0 : max), min != 0 && max != 0);
    }

    private static PageBounds ofFixed(LeafColumn leaf, long address, int count) {
        int width = leaf.physical().width();
        boolean signed = leaf.order() == LeafColumn.Order.SIGNED;
        long min = address;
        long max = address;
        for (long value = address; value < address + (long) count * width; value += width) {
            min = isLessFixed(value, min, width, signed) ? value : min;
            max = isLessFixed(max, value, width, signed) ? value : max;
        }
        return new PageBounds(Raw.toArray(min, width), Raw.toArray(max, width), true);
    }

    private static boolean isLessFixed(long one, long other, int width, boolean signed) {
        boolean signsDiffer = signed && (Raw.getByte(one) ^ Raw.getByte(other)) < 0;
        return signsDiffer ? Raw.getByte(one) < 0 : compareBytes(one, other, width) < 0;
    }

    private static @Nullable PageBounds ofByteArrays(long address, int count) {
        long min = address;
        long max = address;
        long value = address;
        long minPrefix = prefixOf(address);
        long maxPrefix = minPrefix;
        for (int i = 0; i < count; i++, value += Integer.BYTES + (long) Raw.getInt(value)) {
            long prefix = prefixOf(value);
            if (prefix >= maxPrefix && isLessByteArray(max, value)) {
                max = value;
                maxPrefix = prefix;
            } else if (prefix <= minPrefix && isLessByteArray(value, min)) {
                min = value;
                minPrefix = prefix;
            }
        }
        // The byte after the limit tells whether a character ends there.
        byte[] least = Raw.toArray(min + Integer.BYTES, Math.min(Raw.getInt(min), MAX_BYTES + 1));
        byte[] greatest = Raw.toArray(max + Integer.BYTES, Math.min(Raw.getInt(max), MAX_BYTES + 1));
        byte[] upper = roundedUp(greatest);
        return upper == null
                ? null
                : new PageBounds(roundedDown(least), upper, Math.max(least.length, greatest.length) <= MAX_BYTES);
    }

    /** Returns the first eight bytes, padded with zeros, as a signed number. It settles most comparisons. */
    private static long prefixOf(long value) {
        int bytes = Math.min(Raw.getInt(value), Long.BYTES);
        return (bigEndian(value + Integer.BYTES) & ~(-1L >>> (4 * bytes) >>> (4 * bytes))) ^ Long.MIN_VALUE;
    }

    /** Compares two values that each follow their length. */
    private static boolean isLessByteArray(long one, long other) {
        int order =
                compareBytes(one + Integer.BYTES, other + Integer.BYTES, Math.min(Raw.getInt(one), Raw.getInt(other)));
        return order == 0 ? Raw.getInt(one) < Raw.getInt(other) : order < 0;
    }

    /** Compares without sign, a word at a time. */
    private static int compareBytes(long one, long other, int bytes) {
        for (int at = 0; at < bytes; at += Long.BYTES) {
            int excessBits = Math.max(0, at + Long.BYTES - bytes) * Byte.SIZE;
            long first = bigEndian(one + at) >>> excessBits;
            long second = bigEndian(other + at) >>> excessBits;
            if (first != second) {
                return Long.compareUnsigned(first, second);
            }
        }
        return 0;
    }

    /** Cuts a long value between two characters, since some readers decode bounds as UTF-8. */
    private static byte[] roundedDown(byte[] value) {
        int end = Math.min(value.length, MAX_BYTES);
        while (end > 0 && end < value.length && continuesCharacter(value[end])) {
            end--;
        }
        return Arrays.copyOf(value, end);
    }

    /** Cuts a long value after a character whose last byte can grow by one and stay UTF-8, and lets it. */
    private static byte @Nullable [] roundedUp(byte[] value) {
        if (value.length <= MAX_BYTES) {
            return value;
        }
        for (int end = MAX_BYTES; end > 0; end--) {
            int last = value[end - 1] & 0xFF;
            if (!continuesCharacter(value[end]) && last != 0x7F && last != 0xBF && last != 0xFF) {
                byte[] bound = Arrays.copyOf(value, end);
                bound[end - 1]++;
                return bound;
            }
        }
        return null;
    }

    private static boolean continuesCharacter(byte next) {
        return (next & 0xC0) == 0x80;
    }

    private static long bigEndian(long address) {
        return Long.reverseBytes(Raw.getLong(address));
    }

    private static byte[] encode(Type type, double value) {
        return type == Type.FLOAT
                ? encode(Float.floatToRawIntBits((float) value), Float.BYTES)
                : encode(Double.doubleToRawLongBits(value), Double.BYTES);
    }

    private static byte[] encode(long value, int bytes) {
        return Arrays.copyOf(
                ByteBuffer.allocate(Long.BYTES)
                        .order(LITTLE_ENDIAN)
                        .putLong(value)
                        .array(),
                bytes);
    }
}
