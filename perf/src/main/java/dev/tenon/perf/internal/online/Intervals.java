package dev.tenon.perf.internal.online;

import dev.tenon.engine.Estimate;

/** Scores the intervals that many runs gave for one aggregate of one group. */
final class Intervals {
    /** The standard deviations that hold 95% of a normal distribution. */
    private static final double NEEDED_DEVIATIONS = 2 * 1.959964;

    private static final double ROUNDING = 1e-9;

    final String group;
    private final double truth;
    private final int runs;
    private int shown;
    private int covered;
    private double widths;
    private double errors;
    private double squaredErrors;

    Intervals(String group, double truth, int runs) {
        this.group = group;
        this.truth = truth;
        this.runs = runs;
    }

    void add(Estimate estimate) {
        if (estimate.value() instanceof Number value && estimate.low().isPresent()) {
            add(
                    value.doubleValue(),
                    estimate.low().orElseThrow(),
                    estimate.high().orElseThrow());
        }
    }

    void add(double value, double low, double high) {
        double slack = ROUNDING * Math.abs(truth);
        shown++;
        covered += low - slack <= truth && truth <= high + slack ? 1 : 0;
        widths += high - low;
        errors += value - truth;
        squaredErrors += (value - truth) * (value - truth);
    }

    /** Returns the share of the runs that gave an interval. The other figures are over those runs. */
    double shown() {
        return (double) shown / runs;
    }

    double coverage() {
        return (double) covered / shown;
    }

    /** Returns the mean width over what the estimates' spread calls for. A bias is no part of that spread. */
    double width() {
        double deviation = Math.sqrt((squaredErrors - errors * errors / shown) / (shown - 1));
        return deviation > ROUNDING * Math.abs(truth) ? widths / shown / (NEEDED_DEVIATIONS * deviation) : Double.NaN;
    }
}
