package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.expr.Type;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/** What one {@link AggregateCall} needs to know of some rows. Summaries of cells, workers and groups merge into one. */
public final class AggregateState implements Serializable {
    private static final long serialVersionUID = 1;

    private long count;
    private BigDecimal exactSum = BigDecimal.ZERO;
    private double realSum;

    // The means, and the sums of squares and products about them.
    private double meanX;
    private double meanY;
    private double xx;
    private double yy;
    private double xy;

    @SuppressWarnings("serial") // Every boxed value can be serialised.
    private @Nullable Object extreme;

    private int extremeSign;

    // Kept only for an estimate, and only of whole groups.
    private Range rangeOfX = Range.EMPTY;
    private Range rangeOfY = Range.EMPTY;

    /** Returns the rows in which no argument is null. */
    public long count() {
        return count;
    }

    public double sum() {
        return realSum + exactSum.doubleValue();
    }

    /** Returns the sum of squares of the first argument about the mean of a larger whole. */
    public double squaresOfX(AggregateState whole) {
        return xx + (double) count * (meanX - whole.meanX) * (meanX - whole.meanX);
    }

    public double squaresOfY(AggregateState whole) {
        return yy + (double) count * (meanY - whole.meanY) * (meanY - whole.meanY);
    }

    public double products(AggregateState whole) {
        return xy + (double) count * (meanX - whole.meanX) * (meanY - whole.meanY);
    }

    public Range rangeOfX() {
        return rangeOfX;
    }

    Range rangeOfY() {
        return rangeOfY;
    }

    /** Returns the share of the first argument's sum of squares that its most extreme row holds. */
    public double largestShareOfXx() {
        return Math.pow(Math.max(rangeOfX.above(meanX), rangeOfX.below(meanX)), 2) / xx;
    }

    public double largestShareOfYy() {
        return Math.pow(Math.max(rangeOfY.above(meanY), rangeOfY.below(meanY)), 2) / yy;
    }

    /** Returns the aggregate over exactly these rows. */
    public @Nullable Object value(AggregateCall aggregate) {
        AggregateFunction function = aggregate.function();
        if (count == 0 && function != AggregateFunction.COUNT) {
            return null;
        }
        boolean real = function != AggregateFunction.COUNT
                && aggregate.arguments().getFirst().type().is(Type.Family.REAL);
        return switch (function) {
            case COUNT -> (Object) count;
            case SUM -> real ? (Object) realSum : exactSum;
            case AVG ->
                real
                        ? realSum / (double) count
                        : exactSum.divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)
                                .doubleValue();
            case VAR -> count < 2 ? null : xx / (double) (count - 1);
            case STDDEV -> count < 2 ? null : Math.sqrt(xx / (double) (count - 1));
            case COVAR -> count < 2 ? null : xy / (double) (count - 1);
            case CORR -> xx == 0 || yy == 0 ? null : Math.clamp(xy / Math.sqrt(xx) / Math.sqrt(yy), -1, 1);
            case MIN, MAX, ONLY -> extreme;
        };
    }

    void add(AggregateState other) {
        if (other.count > 0) {
            addMoments(other.count, other.meanX, other.meanY, other.xx, other.yy, other.xy);
            addSum(other.exactSum);
            addSum(other.realSum);
            addRanges(other.rangeOfX, other.rangeOfY);
        }
        if (other.extreme != null) {
            offer(other.extreme, other.extremeSign);
        }
    }

    void addRanges(Range x, Range y) {
        rangeOfX = rangeOfX.and(x);
        rangeOfY = rangeOfY.and(y);
    }

    void addRows(long rows) {
        count += rows;
    }

    void addSum(BigDecimal sum) {
        exactSum = exactSum.add(sum);
    }

    void addSum(double sum) {
        realSum += sum;
    }

    /** Adds rows by their own means and centred sums. Only differences of means are squared, so nothing large cancels. */
    void addMoments(long rows, double x, double y, double squaresX, double squaresY, double products) {
        double share = (double) rows / (double) (count + rows);
        double weight = (double) count * share;
        double dx = x - meanX;
        double dy = y - meanY;
        xx += squaresX + weight * dx * dx;
        yy += squaresY + weight * dy * dy;
        xy += products + weight * dx * dy;
        meanX += share * dx;
        meanY += share * dy;
        count += rows;
    }

    /** {@code sign} is 1 for the greatest value and -1 for the least. */
    void offer(Object value, int sign) {
        extremeSign = sign;
        if (extreme == null || sign * BoxedOrder.compare(value, extreme) > 0) {
            extreme = value;
        }
    }
}
