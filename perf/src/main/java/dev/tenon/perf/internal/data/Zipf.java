package dev.tenon.perf.internal.data;

/**
 * Draws rank k of 1 to n with a probability proportional to k^-s, for any positive s but 1. The method is Hörmann and
 * Derflinger's rejection-inversion, which is exact and needs no table.
 */
public final class Zipf {
    private final long ranks;
    private final double exponent;
    private final double lowestArea;
    private final double highestArea;

    /** A point this close to its rank is always accepted, which saves two powers on most draws. */
    private final double squeeze;

    public Zipf(long ranks, double exponent) {
        this.ranks = ranks;
        this.exponent = exponent;
        this.lowestArea = acceptedFrom(1);
        this.highestArea = area(ranks + 0.5);
        this.squeeze = 2 - pointOf(acceptedFrom(2));
    }

    public long rank(long seed) {
        for (long bits = Mixing.mix(seed); ; bits = Mixing.mix(bits + 1)) {
            double area = highestArea + (bits >>> 11) * 0x1p-53 * (lowestArea - highestArea);
            double point = pointOf(area);
            long rank = Math.clamp(Math.round(point), 1, ranks);
            if ((double) rank - point <= squeeze || area >= acceptedFrom((double) rank)) {
                return rank;
            }
        }
    }

    private double acceptedFrom(double rank) {
        return area(rank + 0.5) - Math.pow(rank, -exponent);
    }

    /** The integral of x^-s. */
    private double area(double point) {
        return Math.pow(point, 1 - exponent) / (1 - exponent);
    }

    private double pointOf(double area) {
        return Math.pow(area * (1 - exponent), 1 / (1 - exponent));
    }
}
