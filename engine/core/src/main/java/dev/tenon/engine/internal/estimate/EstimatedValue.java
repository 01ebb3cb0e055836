package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.internal.operator.aggregate.AggregateFunction;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What is known of one aggregate for one group. */
sealed interface EstimatedValue extends Estimate {
    default EstimatedValue at(Confidence confidence) {
        return this;
    }

    @Override
    default Optional<String> whyNoInterval() {
        return Optional.empty();
    }

    @Override
    default OptionalDouble low() {
        return OptionalDouble.empty();
    }

    @Override
    default OptionalDouble high() {
        return low();
    }

    record Exact(@Nullable Object value) implements EstimatedValue {
        @Override
        public OptionalDouble low() {
            return value instanceof Number number ? OptionalDouble.of(number.doubleValue()) : OptionalDouble.empty();
        }
    }

    /** {@code lacksData} tells whether a larger sample may bring an interval. */
    record Bare(@Nullable Object value, String reason, boolean lacksData) implements EstimatedValue {
        @Override
        public Optional<String> whyNoInterval() {
            return Optional.of(reason);
        }
    }

    /**
     * The standard error on each side of an estimate.
     *
     * @param rounding what is added to both sides at any confidence
     */
    record Spread(double below, double above, int freedom, double rounding) {}

    /**
     * An estimate with its standard error.
     *
     * @param least what the exact value is known to reach
     */
    record Bounded(AggregateFunction function, double estimate, Spread spread, double least, Confidence confidence)
            implements EstimatedValue {
        /** An interval of no width could miss by the rounding of its own arithmetic. */
        private static final double ROUNDING = 1e-12;

        @Override
        public Object value() {
            return estimate;
        }

        @Override
        public EstimatedValue at(Confidence other) {
            return new Bounded(function, estimate, spread, least, other);
        }

        @Override
        public OptionalDouble low() {
            return OptionalDouble.of(Math.max(least, bound(-1)));
        }

        @Override
        public OptionalDouble high() {
            return OptionalDouble.of(bound(1));
        }

        boolean isWithin(double share) {
            return Math.max(bound(1) - estimate, estimate - bound(-1)) <= share * Math.abs(estimate);
        }

        /** A spread is nearer to normal on a log scale, and a correlation on Fisher's; both then stay in their range. */
        private double bound(int sign) {
            double width = confidence.criticalValue(spread.freedom) * (sign < 0 ? spread.below : spread.above)
                    + spread.rounding;
            double step = sign * Math.max(width, ROUNDING * Math.abs(estimate));
            return switch (function) {
                case VAR, STDDEV -> estimate == 0 ? 0 : estimate * Math.exp(step / estimate);
                case CORR -> {
                    double shift = Math.tanh(step / (1 - estimate * estimate));
                    yield Math.abs(estimate) == 1 ? estimate : (estimate + shift) / (1 + estimate * shift);
                }
                default -> estimate + step;
            };
        }
    }
}
