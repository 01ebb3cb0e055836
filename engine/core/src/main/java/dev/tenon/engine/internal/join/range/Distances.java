package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Measures between the left and the right values of an as-of join, without overflow. Only doubles round. */
final class Distances {
    private final boolean leftIsReal;
    private final boolean rightIsReal;
    private final @Nullable BigDecimal tolerance;

    /** The tolerance for integers, as an unsigned number. */
    private final long wholeTolerance;

    private final double realTolerance;

    Distances(BySide<Expr> values, @Nullable BigDecimal tolerance) {
        this.leftIsReal = values.left().type().is(Type.Family.REAL);
        this.rightIsReal = values.right().type().is(Type.Family.REAL);
        this.tolerance = tolerance;
        BigInteger whole = tolerance == null ? BigInteger.ZERO : tolerance.toBigInteger();
        this.wholeTolerance = whole.bitLength() > Long.SIZE ? -1 : whole.longValue();
        this.realTolerance = tolerance == null ? 0 : tolerance.doubleValue();
    }

    boolean hasTolerance() {
        return tolerance != null;
    }

    /** Tells whether a right value, which is alone in its vector, is near enough to a left one. */
    boolean isTolerated(Vector left, int row, Vector right) {
        if (leftIsReal || rightIsReal) {
            return real(left, row, right) <= realTolerance;
        }
        return left.physicalType == PhysicalType.WORD
                ? Long.compareUnsigned(whole(left, row, right), wholeTolerance) <= 0
                : exact(left, row, right).compareTo(tolerance) <= 0;
    }

    /** Orders two right values by their distances from a left one. */
    int compare(Vector left, int row, Vector one, Vector other) {
        if (leftIsReal || rightIsReal) {
            return Double.compare(real(left, row, one), real(left, row, other));
        }
        return left.physicalType == PhysicalType.WORD
                ? Long.compareUnsigned(whole(left, row, one), whole(left, row, other))
                : exact(left, row, one).compareTo(exact(left, row, other));
    }

    private static long whole(Vector left, int row, Vector right) {
        return Math.max(left.values()[row], right.values()[0]) - Math.min(left.values()[row], right.values()[0]);
    }

    private static BigDecimal exact(Vector left, int row, Vector right) {
        return Numbers.get(left, row).subtract(Numbers.get(right, 0)).abs();
    }

    /** An infinity is no distance from itself. */
    private double real(Vector left, int row, Vector right) {
        double from = leftIsReal ? Double.longBitsToDouble(left.values()[row]) : (double) left.values()[row];
        double to = rightIsReal ? Double.longBitsToDouble(right.values()[0]) : (double) right.values()[0];
        return from == to ? 0 : Math.abs(from - to);
    }
}
