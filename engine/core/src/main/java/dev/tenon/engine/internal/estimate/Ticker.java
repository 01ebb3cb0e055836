package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.scheduler.Job;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Runs an action on a thread of its own at short intervals, while a job lasts. What it throws fails the job. */
public final class Ticker {
    private static final Duration INTERVAL = Duration.ofMillis(100);

    private Ticker() {}

    /** {@code untilNext} may shorten the wait for the next tick. */
    public static void start(Job job, Supplier<Duration> untilNext, Runnable tick) {
        Thread thread = job.threads().start("tenon-snapshots", () -> {
            do {
                Duration wait = untilNext.get();
                LockSupport.parkNanos((wait.isPositive() && wait.compareTo(INTERVAL) < 0 ? wait : INTERVAL).toNanos());
            } while (job.runIfAlive(tick));
        });
        job.own(() -> LockSupport.unpark(thread));
    }
}
