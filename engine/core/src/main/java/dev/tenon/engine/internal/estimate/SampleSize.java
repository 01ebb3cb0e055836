package dev.tenon.engine.internal.estimate;

/**
 * How much has been sampled.
 *
 * @param f the share of the largest input, or NaN for a stream of unknown size
 * @param g the share of the second sampled input, or 1
 * @param blocks of the largest input
 */
public record SampleSize(double f, double g, long blocks) {
    static final SampleSize NONE = new SampleSize(0, 1, 1);

    boolean knowsSize() {
        return !Double.isNaN(f);
    }

    /** Returns {@code f}, with a stream of unknown size taken for endless. */
    double finiteShare() {
        return knowsSize() ? f : 0;
    }

    double standardError(double[] cells) {
        return Math.sqrt(Anova.of(cells).variance(finiteShare(), g));
    }
}
