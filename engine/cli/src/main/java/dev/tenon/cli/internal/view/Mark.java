package dev.tenon.cli.internal.view;

import dev.tenon.engine.Estimate;

/** An estimate as it is drawn. What is missing or no number is NaN. */
public record Mark(double value, double low, double high) {
    /** An interval narrower than this share of its estimate only allows for rounding. */
    private static final double NEGLIGIBLE = 1e-10;

    public static Mark of(Estimate estimate) {
        return new Mark(
                estimate.value() instanceof Number number ? number.doubleValue() : Double.NaN,
                estimate.low().orElse(Double.NaN),
                estimate.high().orElse(Double.NaN));
    }

    public boolean hasInterval() {
        return !Double.isNaN(low) && !Double.isNaN(high);
    }

    /** Returns how far the further bound is from the value. */
    double reach() {
        return Math.max(high - value, value - low);
    }

    /** Returns the reach as a share of the value. */
    public double error() {
        return reach() / Math.abs(value);
    }

    /** Returns the bounds as shares of the value, measured from it. */
    Mark relative() {
        double size = Math.abs(value);
        return hasInterval() && size > 0
                ? new Mark(0, (low - value) / size, (high - value) / size)
                : new Mark(Double.NaN, Double.NaN, Double.NaN);
    }

    /** Returns the decimals that mean something: those of two digits of the reach. */
    int decimals() {
        if (Double.isFinite(reach()) && reach() > NEGLIGIBLE * Math.abs(value)) {
            return Figures.decimalsFor(reach(), 2);
        }
        return !Double.isFinite(value) || value == Math.rint(value) ? 0 : Figures.decimalsFor(value, 2);
    }
}
