package dev.tenon.engine.internal.operator.aggregate;

import java.util.Locale;

/** The aggregate functions. Those of second order are the sample forms. */
public enum AggregateFunction {
    COUNT,
    SUM,
    AVG,
    VAR,
    STDDEV,
    COVAR,
    CORR,
    MIN,
    MAX,
    /** The value of a scalar subquery: that of its only row. No caller can name it. */
    ONLY;

    public int arguments() {
        return this == COVAR || this == CORR ? 2 : 1;
    }

    /** Tells whether it grows with the rows, so that a sample's value has to be scaled up. */
    public boolean isTotal() {
        return this == COUNT || this == SUM;
    }

    public boolean isSecondOrder() {
        return this == VAR || this == STDDEV || this == COVAR || this == CORR;
    }

    boolean sumsValues() {
        return this == SUM || this == AVG || isSecondOrder();
    }

    public boolean isExtreme() {
        return this == MIN || this == MAX;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
