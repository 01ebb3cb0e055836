package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.ReadRatio;
import dev.tenon.memory.internal.scan.BlockPermutation;
import org.jspecify.annotations.Nullable;

/**
 * Decides how far each round reads. Rounds grow by a factor, so that estimates come thick at first and cost next to
 * nothing later. Where both sides are sampled, the growth goes to the one that lowers the variance most for each row.
 */
final class RoundSchedule {
    static final double USUAL_GROWTH = 0.25;

    /** A round of this many blocks, or of this many rows, takes some tens of milliseconds. */
    private static final long MAX_ROUND_BLOCKS = 16_384;

    private static final long MAX_ROUND_ROWS = 16 << 20;

    private static final int STEPS = 4;

    /** The blocks that the larger and the smaller side will have had. */
    record Round(long larger, long smaller) {}

    private final Sampling larger;
    private final @Nullable Sampling smaller;
    private final long quota;
    private final double largerRows;
    private final double smallerRows;

    /** {@code smaller} is null if that side is not sampled. {@code share} is how much of the larger may be read. */
    RoundSchedule(Sampling larger, @Nullable Sampling smaller, double share, long smallerRows) {
        this.larger = larger;
        this.smaller = smaller;
        this.quota = larger.blocksFor(share);
        this.largerRows = larger.blockRows() * (double) larger.blocksFor(1);
        this.smallerRows = (double) Math.max(smallerRows, 1);
    }

    /** Tells whether the larger side has been read as far as was allowed, and that is short of its end. */
    boolean isAtQuota() {
        return larger.taken() >= quota && !larger.isExhausted();
    }

    /**
     * Plans the next round.
     *
     * @param spilledGrowth if rows have been spilled, by which factor less one they must grow to be worth reading back; else 0
     * @param ratio the caller's own ratio, which then decides between the sides
     */
    Round next(VarianceComponents components, double spilledGrowth, @Nullable ReadRatio ratio) {
        double growth = spilledGrowth > 0 ? spilledGrowth : USUAL_GROWTH;
        if (smaller == null) {
            double blocks = spilledGrowth > 0
                    ? growth * ((double) larger.taken() + smallerRows / larger.blockRows())
                    : Math.min(growth * (double) larger.taken(), maxRoundBlocks());
            return new Round(
                    Math.min(
                            quota,
                            larger.taken() + BlockPermutation.evenCount((long) Math.min(blocks, (double) quota))),
                    0);
        }
        if (larger.taken() == 0) {
            return new Round(BlockPermutation.GROUPS, BlockPermutation.GROUPS);
        }
        double f = larger.share();
        double g = smaller.share();
        double maxF = (double) quota / (double) larger.blocksFor(1);
        double rows = growth * (f * largerRows + g * smallerRows);
        rows = spilledGrowth > 0 ? rows : Math.min(rows, maxRoundBlocks() * larger.blockRows());
        for (int step = 0; step < STEPS; step++) {
            double nextF = Math.min(maxF, f + rows / STEPS / largerRows);
            double nextG = Math.min(1, g + rows / STEPS / smallerRows);
            if (g >= 1 || (f < maxF && prefersLarger(components, ratio, f, g, nextF, nextG))) {
                f = nextF;
            } else {
                g = nextG;
            }
        }
        return new Round(
                f > larger.share() ? Math.min(quota, larger.blocksFor(f)) : larger.taken(),
                g > smaller.share() ? smaller.blocksFor(g) : smaller.taken());
    }

    private double maxRoundBlocks() {
        return Math.min(MAX_ROUND_BLOCKS, MAX_ROUND_ROWS / larger.blockRows());
    }

    /** With no match yet to go by, equal rows of both sides make the most pairs. */
    private boolean prefersLarger(
            VarianceComponents components, @Nullable ReadRatio ratio, double f, double g, double nextF, double nextG) {
        double now = components.at(f, g);
        if (ratio != null || !(now > 0)) {
            return f * largerRows * (ratio == null ? 1 : ratio.build())
                    < g * smallerRows * (ratio == null ? 1 : ratio.probe());
        }
        return (now - components.at(nextF, g)) / ((nextF - f) * largerRows)
                > (now - components.at(f, nextG)) / ((nextG - g) * smallerRows);
    }
}
