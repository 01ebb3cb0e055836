package dev.tenon.engine.internal.estimate;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * When an aggregation stops short of its exact answer.
 *
 * @param error the relative error to stop at, or 0
 * @param share the share of the largest input to stop at
 */
public record Until(double error, @Nullable Duration time, double share) {
    static final Until END = new Until(0, null, 1);

    public Until error(double bound) {
        if (!(bound > 0 && Double.isFinite(bound))) {
            throw new IllegalArgumentException("an error bound must be above 0, not " + bound);
        }
        return new Until(bound, time, share);
    }

    public Until time(Duration limit) {
        if (!limit.isPositive()) {
            throw new IllegalArgumentException("a time to stop at must be above 0, not " + limit);
        }
        return new Until(error, limit, share);
    }

    public Until share(double read) {
        if (!(read > 0 && read <= 1)) {
            throw new IllegalArgumentException("a share to read must be above 0 and at most 1, not " + read);
        }
        return new Until(error, time, read);
    }

    public Duration timeLeft(Duration elapsed) {
        return time == null ? ChronoUnit.MILLENNIA.getDuration() : time.minus(elapsed);
    }
}
