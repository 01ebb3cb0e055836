package dev.tenon.engine.internal.operator.aggregate;

import java.io.Serializable;

/** The least and the greatest of some numbers. */
public record Range(double low, double high) implements Serializable {
    static final Range EMPTY = new Range(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    Range and(Range other) {
        return new Range(Math.min(low, other.low), Math.max(high, other.high));
    }

    /** Returns how far it reaches above a value, or 0. */
    public double above(double value) {
        return Math.max(0, high - value);
    }

    public double below(double value) {
        return Math.max(0, value - low);
    }
}
