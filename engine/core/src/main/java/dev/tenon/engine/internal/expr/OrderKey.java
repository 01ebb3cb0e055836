package dev.tenon.engine.internal.expr;

import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Maps a number or a time to a long that compares with constants as the value does, so that one kind of loop tests all types.
 *
 * <ul>
 *   <li>An integer, a short decimal, a date or a timestamp is its own key.
 *   <li>A double's key is its bits, arranged so that they ascend with it.
 *   <li>A {@link Type#NUMBER}'s key is twice its value in units of the constants' last digit, rounded down, plus 1 if that cut
 *       anything off.
 * </ul>
 *
 * @param scale the digits after the constants' point if the value is a {@link Type#NUMBER}, and else 0
 */
record OrderKey(Expr value, int scale) {
    /** The constants beside a {@link Type#NUMBER} are shorter, so longer values can all share the outermost keys. */
    private static final int NUMBER_BITS = 61;

    private static final long NUMBER_LIMIT = 1L << (NUMBER_BITS + 1);

    /** Returns {@code value operator constant} as a test of a key, or null if it is not one. */
    static ConstantTest.@Nullable Within compare(Expr value, Operator operator, Expr constant) {
        if (!(withoutWidening(constant) instanceof Expr.Literal(Type type, String text)) || text == null) {
            return null;
        }
        Expr operand = withoutWidening(value);
        if (operand.type().is(Type.Family.REAL)) {
            long word = TextParser.word(type, text);
            double real = type.is(Type.Family.REAL) ? Double.longBitsToDouble(word) : (double) word;
            boolean exact = type.is(Type.Family.REAL) || Math.abs(real) < 0x1p53;
            return exact
                    ? new OrderKey(operand, 0).within(operator, BigDecimal.valueOf(keyOf(real)), BigDecimal.ONE)
                    : null;
        }
        BigDecimal exact = exactValue(type, text);
        if (exact == null) {
            return null;
        }
        if (operand.type().physicalType() == PhysicalType.WORD) {
            return new OrderKey(operand, 0).within(operator, exact, unit(operand.type()));
        }
        int scale = Math.max(exact.scale(), 0);
        BigDecimal whole = exact.movePointRight(scale);
        return whole.toBigInteger().bitLength() > NUMBER_BITS
                ? null
                : new OrderKey(operand, scale).within(operator, whole.add(whole), BigDecimal.ONE);
    }

    /** Returns the double that has a key. One just outside the infinities gives NaN. */
    static double realOf(long key) {
        return Double.longBitsToDouble(Numbers.flipNegative(key));
    }

    Selector selector(IntervalSet keys, Vector values, Program program) {
        boolean real = value.type().is(Type.Family.REAL);
        if (values.physicalType == PhysicalType.WORD && !real) {
            return keys.selector(values.values());
        }
        long[] computed = program.newVector(PhysicalType.WORD).values();
        Selector selector = keys.selector(computed);
        return (rows, count, into) -> {
            if (real) {
                realKeys(values.values(), rows, count, computed);
            } else {
                numberKeys(values, rows, count, computed);
            }
            return selector.select(rows, count, into);
        };
    }

    /** The constant need not be a whole number of the key's units. */
    private ConstantTest.Within within(Operator operator, BigDecimal constant, BigDecimal unit) {
        IntervalSet atLeast = IntervalSet.atLeast(
                constant.divide(unit, 0, RoundingMode.CEILING).toBigInteger());
        IntervalSet greater = IntervalSet.atLeast(
                constant.divide(unit, 0, RoundingMode.FLOOR).toBigInteger().add(BigInteger.ONE));
        IntervalSet unequal = IntervalSet.union(List.of(atLeast.complement(), greater));
        return new ConstantTest.Within(
                this,
                switch (operator) {
                    case LESS -> atLeast.complement();
                    case AT_MOST -> greater.complement();
                    case GREATER -> greater;
                    case AT_LEAST -> atLeast;
                    case NOT_EQUAL -> unequal;
                    default -> unequal.complement();
                });
    }

    /** Words of different units are compared as numbers. With a constant, it is cheaper to convert that alone. */
    private static Expr withoutWidening(Expr value) {
        return value instanceof Expr.Call call
                        && (call.operator() == Operator.MIDNIGHT || call.widensToNumber())
                        && call.operands().getFirst().type().physicalType() == PhysicalType.WORD
                ? call.operands().getFirst()
                : value;
    }

    /** Returns a constant as a number, in seconds if it is a time, or null if it has no such value. */
    private static @Nullable BigDecimal exactValue(Type type, String text) {
        return switch (type.family()) {
            case INTEGER, DECIMAL -> TextParser.number(text);
            case TIME -> BigDecimal.valueOf(TextParser.word(type, text)).multiply(unit(type));
            case REAL -> {
                double real = Double.longBitsToDouble(TextParser.word(type, text));
                yield Double.isFinite(real) ? new BigDecimal(real) : null;
            }
            default -> null;
        };
    }

    private static BigDecimal unit(Type type) {
        return BigDecimal.valueOf(
                type.isDate() ? Casts.SECONDS_PER_DAY : 1, type.data().scale());
    }

    private static void realKeys(long[] values, int @Nullable [] rows, int count, long[] keys) {
        for (int i = 0; i < count; i++) {
            int row = rows == null ? i : rows[i];
            keys[row] = keyOf(Double.longBitsToDouble(values[row]));
        }
    }

    /** All NaNs become one, and adding zero turns -0.0 into 0.0. */
    private static long keyOf(double real) {
        return Numbers.flipNegative(Double.doubleToLongBits(real + 0.0));
    }

    private void numberKeys(Vector numbers, int @Nullable [] rows, int count, long[] keys) {
        for (int i = 0; i < count; i++) {
            int row = rows == null ? i : rows[i];
            long unscaled = numbers.values()[row];
            int shift = scale - Numbers.scale(numbers, row);
            if (!Numbers.isShort(numbers, row) || Math.abs(shift) > Digits.LONG_PRECISION) {
                keys[row] = keyOf(Numbers.get(numbers, row).movePointRight(scale));
            } else if (shift < 0) {
                long whole = Math.floorDiv(unscaled, Values.powerOfTen(-shift));
                keys[row] = keyOf(whole, whole * Values.powerOfTen(-shift) != unscaled);
            } else {
                long whole = unscaled * Values.powerOfTen(shift);
                boolean fits = Math.multiplyHigh(unscaled, Values.powerOfTen(shift)) == whole >> 63;
                keys[row] = keyOf(fits ? whole : Long.signum(unscaled) * NUMBER_LIMIT, false);
            }
        }
    }

    private static long keyOf(BigDecimal units) {
        BigDecimal whole = units.setScale(0, RoundingMode.FLOOR);
        boolean fits = whole.toBigInteger().bitLength() < Long.SIZE;
        return keyOf(fits ? whole.longValue() : whole.signum() * NUMBER_LIMIT, whole.compareTo(units) != 0);
    }

    private static long keyOf(long whole, boolean cut) {
        return 2 * Math.clamp(whole, -NUMBER_LIMIT, NUMBER_LIMIT - 1) + (cut ? 1 : 0);
    }
}
