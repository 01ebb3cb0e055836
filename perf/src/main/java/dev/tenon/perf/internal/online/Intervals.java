package dev.tenon.perf.internal.online;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Estimate;
import java.util.List;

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

    /** Scores a run by its first miss, or else by its last interval. */
    void add(List<Estimate> run) {
        run.stream()
                .filter(estimate -> estimate.low().isPresent())
                .reduce((earlier, later) ->
                        holds(earlier.low().orElseThrow(), earlier.high().orElseThrow()) ? later : earlier)
                .ifPresent(estimate -> add(
                        ((Number) requireNonNull(estimate.value())).doubleValue(),
                        estimate.low().orElseThrow(),
                        estimate.high().orElseThrow()));
    }

    private boolean holds(double low, double high) {
        double slack = ROUNDING * Math.abs(truth);
        return low - slack <= truth && truth <= high + slack;
    }

    void add(double value, double low, double high) {
        shown++;
        covered += holds(low, high) ? 1 : 0;
        widths += high - low;
        errors += value - truth;
        squaredErrors += (value - truth) * (value - truth);
    }

    /** Returns the share of the runs that gave an interval. The other figures are over those runs. */
    double shown() {
        return (double) shown / runs;
    }

    int timesShown() {
        return shown;
    }

    int timesCovered() {
        return covered;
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
