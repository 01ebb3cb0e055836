package dev.tenon.cli.internal.view;

import dev.tenon.engine.Estimate;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** An interval's ends, for programs. An exact number is its own bounds, with digits that a double would lose. */
record Bounds(@Nullable Object low, @Nullable Object high) {
    static Bounds of(Estimate estimate, boolean exact) {
        return new Bounds(end(estimate, estimate.low(), exact), end(estimate, estimate.high(), exact));
    }

    private static @Nullable Object end(Estimate estimate, OptionalDouble end, boolean exact) {
        if (!Double.isFinite(end.orElse(Double.NaN))) {
            return null;
        }
        return exact ? estimate.value() : end.orElseThrow();
    }
}
