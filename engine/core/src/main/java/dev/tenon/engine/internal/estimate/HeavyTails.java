package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.operator.aggregate.AggregateState;

/**
 * What a sample's most extreme row says of those that it lacks. Where a few rows hold much of a sum, a sample without them is
 * both low and falsely narrow, so the standard error is raised on the side of the tail. The constants are from simulations of
 * Pareto, log-normal, exponential and normal values.
 */
final class HeavyTails {
    static final String REASON = "a few extreme rows hold much of the sum of squares, so its error is not known";

    /** The largest of n normal values lies about this many times ln n standard deviations out, for the n that matter. */
    private static final double LIGHT_TAIL = 0.6;

    private static final double ERRORS_PER_EXCESS = 3.5;

    /** Past this many standard errors, the sample's own is that of the extreme row, and is large enough. */
    private static final double MAX_ALLOWANCE = 1.25;

    /** The share of a sum of squares that one row may hold: any row, and one further out than an exponential tail usually reaches. */
    private static final double MAX_SHARE = 0.15;

    private static final double MAX_OUTLIER_SHARE = 0.005;
    private static final double OUTLIER_MARGIN = 1;

    private HeavyTails() {}

    /**
     * Returns what to add to a standard error, by how much more an extreme row adds to the estimate than that of a light tail would.
     *
     * @param unread the share of the rows that is still unknown
     */
    static double allowance(double added, long rows, double standardError, double unread) {
        double usual = standardError * LIGHT_TAIL * Math.log((double) rows) / Math.sqrt((double) rows);
        return Math.clamp(ERRORS_PER_EXCESS * (added * Math.sqrt(unread) - usual), 0, MAX_ALLOWANCE * standardError);
    }

    /** Tells whether the squares of either argument are too heavy-tailed for any interval. */
    static boolean hideSquares(AggregateState whole) {
        return hideSquares(whole.largestShareOfXx(), whole.count())
                || hideSquares(whole.largestShareOfYy(), whole.count());
    }

    private static boolean hideSquares(double share, long rows) {
        boolean isOutlier = Math.sqrt(share * (double) rows) > Math.log((double) rows) + OUTLIER_MARGIN;
        return share > (isOutlier ? MAX_OUTLIER_SHARE : MAX_SHARE);
    }
}
