package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.estimate.Approximation.Known;
import dev.tenon.engine.internal.estimate.Approximation.Linear;
import dev.tenon.engine.internal.estimate.Approximation.Unsure;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.AggregateFunction;
import dev.tenon.engine.internal.operator.aggregate.AggregateState;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.aggregate.MergedGroup;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns the cells of one snapshot into estimates. Each side's blocks were dealt into 32 groups, and the cells of the
 * groups are as many independent copies of the sample, whatever the order of the rows. So their differences measure
 * the estimate's error. An aggregate that is not a plain total is first replaced by its linear approximation.
 */
final class Estimator {
    /** With data in fewer of a side's 32 groups, their spread is no guide. */
    private static final int MIN_GROUPS = 8;

    /** Where both sides are sampled, few pairs of blocks may match although many blocks have been read. */
    private static final int MIN_CELLS_OF_BOTH = 128;

    private static final int MIN_ROWS = 30;
    private static final String NOT_FINITE = "the values are not all finite";

    private final Grouping grouping;
    private final Listing listing;
    private final SampleSize sample;
    private final Confidence confidence;
    private final double f;
    private final double g;
    private VarianceComponents components = VarianceComponents.NONE;

    Estimator(Grouping grouping, Listing listing, Confidence confidence, SampleSize sample) {
        this.grouping = grouping;
        this.listing = listing;
        this.sample = sample;
        this.confidence = confidence.of(sample);
        this.f = sample.finiteShare();
        this.g = sample.g();
    }

    /** Returns the sum of the relative variances so far, each weighed by its group's rows. */
    VarianceComponents components() {
        return components;
    }

    Listing.Candidate describe(MergedGroup group) {
        List<@Nullable Object> key = group.key();
        Linearizer known = new Linearizer(
                column -> column < key.size() ? new Known(key.get(column)) : estimate(group, column - key.size()),
                sample);
        return listing.describe(group, known, value -> switch (known.of(value)) {
            case Known exact -> new EstimatedValue.Exact(exact.value());
            case Unsure unsure -> new EstimatedValue.Bare(unsure.value(), unsure.reason(), unsure.lacksData());
            case Linear linear ->
                bound(
                        linear,
                        value instanceof Expr.Input column
                                ? grouping.aggregates()
                                        .get(column.column() - key.size())
                                        .function()
                                : AggregateFunction.SUM);
        });
    }

    private EstimatedValue bound(Linear linear, AggregateFunction function) {
        double error = sample.standardError(linear.cells());
        if (!Double.isFinite(error) || !Double.isFinite(linear.estimate())) {
            return new EstimatedValue.Bare(linear.estimate(), NOT_FINITE, false);
        }

        return new EstimatedValue.Bounded(
                function,
                linear.estimate(),
                new EstimatedValue.Spread(
                        error + linear.fall(), error + linear.rise(), linear.freedom(), linear.rounding()),
                function == AggregateFunction.COUNT ? Math.rint(linear.estimate() * f * g) : Double.NEGATIVE_INFINITY,
                confidence);
    }

    private Approximation estimate(MergedGroup group, int index) {
        AggregateCall aggregate = grouping.aggregates().get(index);
        AggregateFunction function = aggregate.function();
        AggregateState whole = group.whole(index);
        Object seen = whole.value(aggregate);
        if (function.isExtreme()) {
            return new Unsure(seen, "a sample says nothing of the extremes that it has not met", false);
        }
        if (function.isTotal() && !sample.knowsSize()) {
            return new Unsure(seen, "a running total: the stream's size is unknown", false);
        }
        if (!(seen instanceof Number number)) {
            return tooLittle(null);
        }
        double value = number.doubleValue();
        double scale = function.isTotal() ? 1 / (f * g) : 1;
        double estimate = value * scale;
        if (!group.hasCells()) {
            return new Unsure(estimate, "there are too many groups to keep an interval for each", false);
        }

        double[] terms = new double[grouping.cells()];
        Filling filling = new Filling(terms.length / BlockPermutation.GROUPS);
        for (int cell = 0; cell < terms.length; cell++) {
            AggregateState part = group.cell(index, cell);
            if (part.count() > 0) {
                terms[cell] = scale * term(function, part, whole, value);
                filling.add(cell);
            }
        }
        double error = sample.standardError(terms);
        if (!Double.isFinite(error) || !Double.isFinite(estimate)) {
            return new Unsure(estimate, NOT_FINITE, false);
        }
        if (estimate != 0 && grouping.sampled().size() == 2) {
            components =
                    components.plus(Anova.of(terms).components(f, g), (double) group.rows() / (estimate * estimate));
        }
        int groups = filling.groups();
        if (groups < MIN_GROUPS || whole.count() < MIN_ROWS || (f < 1 && g < 1 && filling.cells < MIN_CELLS_OF_BOTH)) {
            return tooLittle(estimate);
        }
        if (function.isSecondOrder() && HeavyTails.hideSquares(whole)) {
            return new Unsure(estimate, HeavyTails.REASON, false);
        }

        // The terms of a ratio add up to zero over the groups that hold data, not over all.
        double unbiased = function.isTotal()
                ? 1
                : Math.sqrt(groups / (groups - 1.0) * (BlockPermutation.GROUPS - 1) / BlockPermutation.GROUPS);
        Arrays.setAll(terms, cell -> unbiased * terms[cell]);
        double rise = function.isTotal() ? rareRowAllowance(estimate / (double) whole.count(), error) : 0;
        double fall = rise;
        if (function == AggregateFunction.SUM || function == AggregateFunction.AVG) {
            double mean = whole.sum() / (double) whole.count();
            double weight = function == AggregateFunction.SUM ? scale : 1 / (double) whole.count();
            rise += HeavyTails.allowance(weight * whole.rangeOfX().above(mean), whole.count(), error, 1 - f * g);
            fall += HeavyTails.allowance(weight * whole.rangeOfX().below(mean), whole.count(), error, 1 - f * g);
        }
        double towardZero = function.isTotal() ? selectionAllowance(estimate, whole.count(), error) : 0;
        return new Linear(
                estimate,
                terms,
                rise + (estimate < 0 ? towardZero : 0),
                fall + (estimate < 0 ? 0 : towardZero),
                0,
                groups - 1);
    }

    /** Where nearly all blocks are alike, the sample may lack the few that are not. So a total's variance is raised by that of two rows. */
    private double rareRowAllowance(double addedByRow, double error) {
        return Math.sqrt(error * error + 2 * addedByRow * addedByRow * (1 - f * g)) - error;
    }

    /**
     * A group that has only just enough rows for an interval may have them by luck, and its total is then too large. The
     * allowance has the shape of a lower limit for a normal count that is known to have passed a threshold. Its factor is fitted
     * to binomial counts, of which it takes the coverage from under 10% to over 90%.
     */
    private double selectionAllowance(double estimate, long rows, double error) {
        double unread = 1 - f * g;
        double margin = ((double) (rows - MIN_ROWS) + 0.5) / Math.sqrt((double) rows * unread);
        double allowance = error * 0.4 / margin * Math.exp(-margin / 2 - margin * margin / 8);
        // Two standard errors need reach no further than to what has been seen.
        return Math.min(allowance, Math.max(0, Math.abs(estimate) * unread / 2 - error));
    }

    /** Returns what a cell adds to the value over the whole sample, to the first order. */
    private static double term(AggregateFunction function, AggregateState cell, AggregateState whole, double value) {
        double rows = (double) whole.count();
        double share = (double) cell.count() / rows;
        return switch (function) {
            case COUNT -> (double) cell.count();
            case SUM -> cell.sum();
            case AVG -> cell.sum() / rows - share * value;
            case VAR -> (cell.squaresOfX(whole) - share * whole.squaresOfX(whole)) / rows;
            case STDDEV -> value == 0 ? 0 : term(AggregateFunction.VAR, cell, whole, value) / (2 * value);
            case COVAR -> (cell.products(whole) - share * whole.products(whole)) / rows;
            case CORR -> {
                double xx = whole.squaresOfX(whole);
                double yy = whole.squaresOfY(whole);
                yield cell.products(whole) / Math.sqrt(xx * yy)
                        - value / 2 * (cell.squaresOfX(whole) / xx + cell.squaresOfY(whole) / yy);
            }
            case MIN, MAX, ONLY -> throw new IllegalArgumentException(function + " has no linear form");
        };
    }

    private static Approximation tooLittle(@Nullable Double estimate) {
        return new Unsure(estimate, "too little data so far", true);
    }

    /** Which rows and columns of the matrix hold data. */
    private final class Filling {
        final int width;
        int cells;
        private int rows;
        private int columns;

        Filling(int width) {
            this.width = width;
        }

        void add(int cell) {
            cells++;
            rows |= 1 << (cell / width);
            columns |= 1 << (cell % width);
        }

        /** Returns the fewest on any side that is not yet read whole. */
        int groups() {
            return Math.min(
                    f < 1 ? Integer.bitCount(rows) : BlockPermutation.GROUPS,
                    g < 1 ? Integer.bitCount(columns) : BlockPermutation.GROUPS);
        }
    }
}
