package dev.tenon.engine.internal.online;

import dev.tenon.engine.internal.aggregate.Aggregate;
import dev.tenon.engine.internal.aggregate.Grouping;
import dev.tenon.engine.internal.aggregate.MergedGroup;
import dev.tenon.engine.internal.aggregate.Statistic;
import dev.tenon.engine.internal.aggregate.Summary;
import dev.tenon.memory.internal.flow.Draw;
import org.jspecify.annotations.Nullable;

/**
 * Turns the cells of one snapshot into estimates. Each side's blocks were dealt into 32 groups, and the cells of the
 * groups are as many independent copies of the sample, whatever the order of the rows. So their differences measure
 * the estimate's error. An aggregate that is not a plain total is first replaced by its linear approximation.
 */
final class Estimator {
    /** With data in fewer of a side's 32 groups, their spread is no guide. */
    private static final int FEWEST_GROUPS = 8;

    /** Where both sides are sampled, few pairs of blocks may match although many blocks have been read. */
    private static final int FEWEST_CELLS_OF_BOTH = 128;

    private static final int FEWEST_ROWS = 30;

    private final Grouping grouping;
    private final Confidence confidence;
    private final boolean knowsSize;
    private final double f;
    private final double g;
    private Spread spread = Spread.NONE;

    /** {@code f} and {@code g} are the shares of the first and second sampled side. {@code f} is NaN for a stream of unknown size. */
    Estimator(Grouping grouping, Confidence confidence, double f, double g) {
        this.grouping = grouping;
        this.confidence = confidence;
        this.knowsSize = !Double.isNaN(f);
        this.f = knowsSize ? f : 0;
        this.g = g;
    }

    /** Returns the sum of the relative variances so far, each weighed by its group's rows. */
    Spread spread() {
        return spread;
    }

    Picture.Row describe(MergedGroup group) {
        return Picture.Row.of(group, grouping.aggregates().size(), index -> estimate(group, index));
    }

    private Value estimate(MergedGroup group, int index) {
        Aggregate aggregate = grouping.aggregates().get(index);
        Statistic statistic = aggregate.statistic();
        Summary whole = group.whole(index);
        Object seen = whole.value(aggregate);
        if (statistic.isExtreme()) {
            return new Value.Bare(seen, "a sample says nothing of the extremes that it has not met", false);
        }
        if (statistic.isTotal() && !knowsSize) {
            return new Value.Bare(seen, "a running total: the stream's size is unknown", false);
        }
        if (!(seen instanceof Number number)) {
            return tooLittle(null);
        }
        double scale = statistic.isTotal() ? 1 / (f * g) : 1;
        double estimate = number.doubleValue() * scale;
        if (!group.hasCells()) {
            return new Value.Bare(estimate, "there are too many groups to keep an interval for each", false);
        }
        double[] terms = new double[grouping.cells()];
        Filling filling = new Filling(terms.length / Draw.GROUPS);
        for (int cell = 0; cell < terms.length; cell++) {
            Summary part = group.cell(index, cell);
            if (part.count() > 0) {
                terms[cell] = scale * term(statistic, part, whole, number.doubleValue());
                filling.add(cell);
            }
        }
        Anova anova = Anova.of(terms, filling.width);
        double variance = anova.variance(f, g);
        if (!Double.isFinite(variance) || !Double.isFinite(estimate)) {
            return new Value.Bare(estimate, "the values are not all finite", false);
        }
        if (estimate != 0 && grouping.sampled().size() == 2) {
            spread = spread.plus(anova.spread(f, g), (double) group.rows() / (estimate * estimate));
        }
        int groups = filling.groups();
        if (groups < FEWEST_GROUPS
                || whole.count() < FEWEST_ROWS
                || (f < 1 && g < 1 && filling.cells < FEWEST_CELLS_OF_BOTH)) {
            return tooLittle(estimate);
        }
        // The terms of a ratio add up to zero over the groups that hold data, not over all.
        double unbiased = statistic.isTotal() ? 1 : groups / (groups - 1.0) * (Draw.GROUPS - 1) / Draw.GROUPS;
        double least = statistic == Statistic.COUNT ? number.doubleValue() : Double.NEGATIVE_INFINITY;
        return new Value.Bounded(statistic, estimate, Math.sqrt(variance * unbiased), groups - 1, least, confidence);
    }

    /** Returns what a cell adds to the value over the whole sample, to the first order. */
    private static double term(Statistic statistic, Summary cell, Summary whole, double value) {
        double rows = (double) whole.count();
        double share = (double) cell.count() / rows;
        return switch (statistic) {
            case COUNT -> (double) cell.count();
            case SUM -> cell.sum();
            case AVG -> cell.sum() / rows - share * value;
            case VAR -> (cell.squaresOfX(whole) - share * whole.squaresOfX(whole)) / rows;
            case STDDEV -> value == 0 ? 0 : term(Statistic.VAR, cell, whole, value) / (2 * value);
            case COVAR -> (cell.products(whole) - share * whole.products(whole)) / rows;
            case CORR -> {
                double xx = whole.squaresOfX(whole);
                double yy = whole.squaresOfY(whole);
                yield cell.products(whole) / Math.sqrt(xx * yy)
                        - value / 2 * (cell.squaresOfX(whole) / xx + cell.squaresOfY(whole) / yy);
            }
            case MIN, MAX -> throw new IllegalArgumentException(statistic + " has no linear form");
        };
    }

    private static Value tooLittle(@Nullable Double estimate) {
        return new Value.Bare(estimate, "too little data so far", true);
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
                    f < 1 ? Integer.bitCount(rows) : Draw.GROUPS, g < 1 ? Integer.bitCount(columns) : Draw.GROUPS);
        }
    }
}
