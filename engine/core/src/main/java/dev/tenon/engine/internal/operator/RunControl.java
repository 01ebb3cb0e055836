package dev.tenon.engine.internal.operator;

import dev.tenon.engine.JoinStatistics;
import dev.tenon.engine.ReadRatio;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How a caller follows and steers a run. Its methods are called from any worker, for every step. */
public interface RunControl {
    RunControl NONE = new RunControl() {};

    /** A run, as its caller reaches it. For any thread. */
    interface Run {
        JoinStatistics statistics();

        double progress();

        /** Ends it without a failure. */
        void stop();

        void cancel();

        /** Has paused workers look again. */
        void wake();
    }

    /** Is told of a run once it has been planned, before any row is read. */
    default void follow(Run planned) {}

    /** Tells whether anyone will hear of what the run finds out beyond its rows. */
    default boolean isFollowed() {
        return !equals(NONE);
    }

    default boolean isCancelled() {
        return false;
    }

    /** Whoever ends a pause wakes the job. */
    default boolean isPaused() {
        return false;
    }

    /** Returns the length of all pauses so far, also of those before the run. */
    default Duration timePaused() {
        return Duration.ZERO;
    }

    /** Returns the ratio that overrides an early algorithm's own. */
    default @Nullable ReadRatio readRatio() {
        return null;
    }
}
