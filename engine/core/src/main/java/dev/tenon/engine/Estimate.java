package dev.tenon.engine;

import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The value of one aggregate for one group, as far as it is known. Only Tenon implements this. */
public interface Estimate {
    /**
     * Returns the value, or null if there is none. An exact count is a {@code Long}, an exact sum of integers or
     * decimals a {@code BigDecimal}, and a minimum or maximum has its argument's type. All else is a {@code Double}.
     */
    @Nullable
    Object value();

    /** Returns the lower end of the confidence interval, if there is a valid one. An exact number is its own interval. */
    OptionalDouble low();

    OptionalDouble high();

    /** Says, for people, why a value that is not exact has no interval. */
    Optional<String> whyNoInterval();
}
