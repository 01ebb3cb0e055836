package dev.tenon.engine.internal.estimate;

import java.util.OptionalLong;

/**
 * How sure an aggregation's estimates should be, and when it may stop.
 *
 * @param vouchedRows present if the caller vouches for a stream's random order: its rows, or -1
 * @param maxGroups how many groups a snapshot holds until it is exact
 */
public record EstimateOptions(Confidence confidence, Until until, OptionalLong vouchedRows, int maxGroups) {
    static final int USUAL_MAX_GROUPS = 1000;

    public static final EstimateOptions DEFAULT =
            new EstimateOptions(Confidence.DEFAULT, Until.END, OptionalLong.empty(), USUAL_MAX_GROUPS);

    /** Enough for a narrow interval on clustered values, and so few that those of a large input read about as fast as a plain scan. */
    private static final long BLOCKS_TO_THE_END = 1 << 15;

    public EstimateOptions withConfidence(double level) {
        return new EstimateOptions(confidence.withLevel(level), until, vouchedRows, maxGroups);
    }

    public EstimateOptions anytime() {
        return new EstimateOptions(confidence.withAnytime(true), until, vouchedRows, maxGroups);
    }

    public EstimateOptions until(Until other) {
        return new EstimateOptions(confidence, other, vouchedRows, maxGroups);
    }

    public EstimateOptions inRandomOrder(long rows) {
        if (rows < -1) {
            throw new IllegalArgumentException("a stream cannot have " + rows + " rows; give -1 for an unknown size");
        }
        return new EstimateOptions(confidence, until, OptionalLong.of(rows), maxGroups);
    }

    public EstimateOptions withMaxGroups(int groups) {
        if (groups < 1) {
            throw new IllegalArgumentException("a snapshot must hold at least one group, not " + groups);
        }
        return new EstimateOptions(confidence, until, vouchedRows, groups);
    }

    /** Short blocks narrow an interval soonest, and long ones reach the end soonest. */
    public long maxBlocks() {
        return until.equals(Until.END) ? BLOCKS_TO_THE_END : Long.MAX_VALUE;
    }
}
