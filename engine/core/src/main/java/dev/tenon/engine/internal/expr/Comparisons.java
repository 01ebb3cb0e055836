package dev.tenon.engine.internal.expr;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;

/** The loops of comparisons. As in SQL engines, NaN equals itself and is greater than every other number. */
public final class Comparisons {
    private Comparisons() {}

    /** Orders two values of one type that are not null. */
    public static int compare(Type type, Vector left, int row, Vector right, int other) {
        long first = left.values()[row];
        long second = right.values()[other];
        return switch (left.physicalType) {
            case BYTES -> bytes(first, left.lengths()[row], second, right.lengths()[other]);
            case NUMBER -> Numbers.compare(left, row, right, other);
            case WIDE ->
                left.lanes[1][row] != right.lanes[1][other]
                        ? Long.compare(left.lanes[1][row], right.lanes[1][other])
                        : Long.compareUnsigned(first, second);
            case WORD ->
                type.is(Type.Family.REAL) ? Double.compare(real(first), real(second)) : Long.compare(first, second);
        };
    }

    /** As {@link #compare(Type, Vector, int, Vector, int)}, for any two types that a comparison may have. */
    public static int compare(Type type, Vector left, int row, Type otherType, Vector right, int other) {
        if (type.is(Type.Family.REAL) == otherType.is(Type.Family.REAL)) {
            return compare(type, left, row, right, other);
        }
        return type.is(Type.Family.REAL)
                ? -exactly(right.values()[other], real(left.values()[row]))
                : exactly(left.values()[row], real(right.values()[other]));
    }

    static IntConsumer loop(Expr.Call call, Vector left, Vector right, Vector into) {
        Operator operator = call.operator();
        IntConsumer order = order(call, left, right, into.values());
        // Bits 0, 1 and 2 say whether less, equal and greater make the comparison true.
        int outcomes = switch (operator) {
            case LESS -> 0b001;
            case AT_MOST -> 0b011;
            case GREATER -> 0b100;
            case AT_LEAST -> 0b110;
            case NOT_EQUAL -> 0b101;
            default -> 0b010;
        };
        return count -> {
            long[] flags = into.values();
            order.accept(count);
            decide(flags, count, outcomes);
            into.hasNulls = false;
            if (operator != Operator.NOT_DISTINCT) {
                into.addNulls(left, count);
                into.addNulls(right, count);
                return;
            }
            for (int i = 0; (left.hasNulls || right.hasNulls) && i < count; i++) {
                flags[i] = left.isNull(i) == right.isNull(i) ? flags[i] : 0;
            }
        };
    }

    /** Returns a loop that writes -1, 0 or 1 for each row. For an equality, the sign need not be right. */
    private static IntConsumer order(Expr.Call call, Vector left, Vector right, long[] signs) {
        boolean leftReal = call.operands().getFirst().type().is(Type.Family.REAL);
        boolean rightReal = call.operands().getLast().type().is(Type.Family.REAL);
        long[] first = left.values();
        long[] second = right.values();
        if (left.physicalType == PhysicalType.BYTES && call.operator().isEquality()) {
            return count -> differingBytes(first, left.lengths(), second, right.lengths(), count, signs);
        }
        if (left.physicalType == PhysicalType.WORD && !leftReal && !rightReal) {
            return count -> words(first, second, count, signs);
        }
        IntUnaryOperator row = switch (left.physicalType) {
            case BYTES -> i -> bytes(first[i], left.lengths()[i], second[i], right.lengths()[i]);
            case NUMBER, WIDE -> i -> Numbers.compare(left, i, right, i);
            case WORD ->
                !leftReal
                        ? i -> exactly(first[i], real(second[i]))
                        : !rightReal
                                ? i -> -exactly(second[i], real(first[i]))
                                : i -> Double.compare(real(first[i]), real(second[i]));
        };
        return count -> {
            for (int i = 0; i < count; i++) {
                signs[i] = Integer.signum(row.applyAsInt(i));
            }
        };
    }

    /** Shifting by the sign would be simpler, but is not vectorised. */
    private static void decide(long[] signs, int count, long outcomes) {
        long ifLess = outcomes & 1;
        long ifEqual = outcomes >>> 1 & 1;
        long ifGreater = outcomes >>> 2;
        for (int i = 0; i < count; i++) {
            signs[i] = (signs[i] >>> 63 & ifLess) | (~signs[i] & ifEqual) | (-signs[i] >>> 63 & ifGreater);
        }
    }

    /** Without a branch: the difference's sign, corrected where it overflowed, and whether it is zero. */
    private static void words(long[] left, long[] right, int count, long[] signs) {
        for (int i = 0; i < count; i++) {
            long difference = left[i] - right[i];
            long less = (difference ^ ((left[i] ^ right[i]) & (difference ^ left[i]))) >> 63;
            signs[i] = less | ((difference | -difference) >>> 63);
        }
    }

    private static void differingBytes(
            long[] left, long[] leftLengths, long[] right, long[] rightLengths, int count, long[] signs) {
        for (int i = 0; i < count; i++) {
            signs[i] = leftLengths[i] == rightLengths[i] && Raw.equal(left[i], right[i], leftLengths[i]) ? 0 : 1;
        }
    }

    static int bytes(long left, long leftLength, long right, long rightLength) {
        long shorter = Math.min(leftLength, rightLength);
        for (long at = 0; at < shorter; at += Long.BYTES) {
            long differing = Raw.getLong(left + at) ^ Raw.getLong(right + at);
            long first = at + Long.numberOfTrailingZeros(differing) / Byte.SIZE;
            if (differing != 0 && first < shorter) {
                return Byte.compareUnsigned(Raw.getByte(left + first), Raw.getByte(right + first));
            }
        }
        return Long.compare(leftLength, rightLength);
    }

    /** Rounding the integer keeps its order with the double, except where that makes them equal. */
    private static int exactly(long integer, double real) {
        int rounded = Double.compare((double) integer, real);
        return rounded != 0 ? rounded : real == 0x1p63 ? -1 : Long.compare(integer, (long) real);
    }

    /** Adding zero turns -0.0 into 0.0. */
    private static double real(long bits) {
        return Double.longBitsToDouble(bits) + 0.0;
    }
}
