package dev.tenon.engine.internal.expr;

import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;

/**
 * Exact arithmetic on the rows of {@link PhysicalType#NUMBER} vectors. Values of up to 18 digits stay in machine words, and
 * only longer ones go through {@link BigDecimal}.
 */
public final class Numbers {
    /** Bounds the digits that aligning two scales can make. */
    static final int MAX_SCALE = 2000;

    private static final int LONG_DIGITS = 18;
    private static final long EXACT_IN_DOUBLE = 1L << 53;

    private Numbers() {}

    /** Tells whether the unscaled value fits 64 bits. */
    public static boolean isShort(Vector numbers, int row) {
        return numbers.lanes[1][row] == numbers.lanes[0][row] >> 63;
    }

    public static BigDecimal get(Vector numbers, int row) {
        return Values.decimal(numbers.lanes[0][row], numbers.lanes[1][row], scale(numbers, row));
    }

    public static int scale(Vector numbers, int row) {
        return (int) numbers.lanes[2][row];
    }

    static void set(Vector into, int row, long low, long high, long scale) {
        into.lanes[0][row] = low;
        into.lanes[1][row] = high;
        into.lanes[2][row] = scale;
    }

    /** Writes a value, or returns false if it has too many digits. */
    static boolean trySet(Vector into, int row, BigDecimal value) {
        BigDecimal fitted = value.unscaledValue().bitLength() < 128 ? value : value.stripTrailingZeros();
        BigInteger unscaled = fitted.unscaledValue();
        set(into, row, unscaled.longValue(), unscaled.shiftRight(Long.SIZE).longValue(), fitted.scale());
        return unscaled.bitLength() < 128 && Math.abs(fitted.scale()) <= MAX_SCALE;
    }

    public static double toDouble(Vector numbers, int row) {
        long low = numbers.values()[row];
        int scale = scale(numbers, row);
        // Both operands are exact as doubles, so the one rounding is the right one.
        if (isShort(numbers, row)
                && low > -EXACT_IN_DOUBLE
                && low < EXACT_IN_DOUBLE
                && scale >= 0
                && scale <= LONG_DIGITS) {
            return (double) low / (double) Values.powerOfTen(scale);
        }
        return get(numbers, row).doubleValue();
    }

    /** Makes the bits of doubles order as integers do. It is its own inverse. */
    public static long flipNegative(long bits) {
        return bits ^ ((bits >> 63) >>> 1);
    }

    static int compare(Vector left, int row, Vector right, int other) {
        int scale = Math.max(scale(left, row), scale(right, other));
        return fitsAt(scale, left, row) && fitsAt(scale, right, other)
                ? Long.compare(unscaledAt(scale, left, row), unscaledAt(scale, right, other))
                : get(left, row).compareTo(get(right, other));
    }

    /** Applies an operator other than division, or returns false if the result has too many digits. */
    static boolean apply(Operator operator, Vector left, Vector right, int row, Vector into) {
        if (operator == Operator.MULTIPLY) {
            int scale = scale(left, row) + scale(right, row);
            if (!isShort(left, row) || !isShort(right, row) || Math.abs(scale) > MAX_SCALE) {
                return trySet(into, row, get(left, row).multiply(get(right, row)));
            }
            long factor = left.values()[row];
            long other = right.values()[row];
            set(into, row, factor * other, Math.multiplyHigh(factor, other), scale);
            return true;
        }
        if (operator == Operator.REMAINDER && (right.lanes[0][row] | right.lanes[1][row]) == 0) {
            into.setNull(row);
            return true;
        }
        int scale = Math.max(scale(left, row), scale(right, row));
        if (!fitsAt(scale, left, row) || !fitsAt(scale, right, row)) {
            return trySet(into, row, apply(operator, get(left, row), get(right, row)));
        }
        long value = Arithmetic.exact(operator, unscaledAt(scale, left, row), unscaledAt(scale, right, row));
        set(into, row, value, value >> 63, scale);
        return true;
    }

    private static BigDecimal apply(Operator operator, BigDecimal left, BigDecimal right) {
        return switch (operator) {
            case ADD -> left.add(right);
            case SUBTRACT -> left.subtract(right);
            default -> left.remainder(right);
        };
    }

    /** Tells whether the value has at most 18 digits at this scale, so that two such can be added. */
    private static boolean fitsAt(int scale, Vector numbers, int row) {
        int shift = scale - scale(numbers, row);
        if (shift > LONG_DIGITS || !isShort(numbers, row)) {
            return false;
        }
        long bound = Values.powerOfTen(LONG_DIGITS - shift);
        return numbers.values()[row] > -bound && numbers.values()[row] < bound;
    }

    private static long unscaledAt(int scale, Vector numbers, int row) {
        return numbers.values()[row] * Values.powerOfTen(scale - scale(numbers, row));
    }

    /** Writes 64-bit values of one scale. */
    static void fill(long[] unscaled, int scale, int count, Vector into) {
        long[] high = into.lanes[1];
        System.arraycopy(unscaled, 0, into.values(), 0, count);
        for (int i = 0; i < count; i++) {
            high[i] = unscaled[i] >> 63;
        }
        Arrays.fill(into.lanes[2], 0, count, scale);
    }

    /** Copies the low halves of 128-bit values, and tells whether those are all that there is to them. */
    static boolean shorten(Vector wide, int count, long[] into) {
        long[] low = wide.lanes[0];
        long[] high = wide.lanes[1];
        long rest = 0;
        for (int i = 0; i < count; i++) {
            rest |= high[i] ^ (low[i] >> 63);
        }
        System.arraycopy(low, 0, into, 0, count);
        return rest == 0;
    }
}
