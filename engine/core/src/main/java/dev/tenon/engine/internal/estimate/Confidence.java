package dev.tenon.engine.internal.estimate;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * A confidence level, and how many standard errors it takes. Thread-safe.
 *
 * <p>Anytime intervals are a confidence sequence by the normal mixture boundary (Robbins, 1970), which depends on how far the
 * sample has come.
 */
public final class Confidence {
    static final Confidence DEFAULT = new Confidence(0.95, false, 1);

    /** The boundary is lowest at about this much information, and rises only slowly after it. */
    private static final double TIGHTEST_INFORMATION = 8;

    private static final double TIGHTEST_BLOCKS = 512;

    private final double level;
    private final boolean anytime;
    private final double information;
    private final Map<Integer, Double> quantiles = new ConcurrentHashMap<>();

    private Confidence(double level, boolean anytime, double information) {
        this.level = level;
        this.anytime = anytime;
        this.information = information;
    }

    Confidence withLevel(double other) {
        if (!(other > 0 && other < 1)) {
            throw new IllegalArgumentException("a confidence must be above 0 and below 1, like 0.95, not " + other);
        }
        return other == level ? this : new Confidence(other, anytime, information);
    }

    Confidence withAnytime(boolean other) {
        return other == anytime ? this : new Confidence(level, other, information);
    }

    /** Returns this confidence for a sample. Without replacement, its information grows as f / (1 - f). */
    Confidence of(SampleSize sample) {
        double unread = sample.knowsSize() ? Math.max(1 - sample.f() * sample.g(), Math.ulp(1.0)) : 1;
        return anytime
                ? new Confidence(
                        level, true, TIGHTEST_INFORMATION * (double) sample.blocks() / TIGHTEST_BLOCKS / unread)
                : this;
    }

    double level() {
        return level;
    }

    boolean isAnytime() {
        return anytime;
    }

    double criticalValue(int degreesOfFreedom) {
        return quantiles.computeIfAbsent(
                degreesOfFreedom, _ -> TDistribution.of(degreesOfFreedom).inverseSurvivalProbability(tail()));
    }

    /** The boundary is for a known variance. Student's quantile of the same tail allows for an estimated one. */
    private double tail() {
        double miss = 1 - level;
        if (!anytime) {
            return miss / 2;
        }
        double boundary = Math.sqrt((1 + 1 / information) * Math.log((1 + information) / (miss * miss)));
        return NormalDistribution.of(0, 1).survivalProbability(boundary);
    }
}
