package dev.tenon.engine.internal.online;

import dev.tenon.engine.internal.run.Job;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Runs an action on a thread of its own at short intervals, while a job lasts. What it throws fails the job. */
final class Ticker {
    private static final Duration INTERVAL = Duration.ofMillis(100);

    private Ticker() {}

    /** {@code untilNext} may shorten the wait for the next tick. */
    static void start(Job job, Supplier<Duration> untilNext, Runnable tick) {
        Thread thread = Thread.ofPlatform().daemon().name("tenon-snapshots").start(() -> {
            do {
                Duration wait = untilNext.get();
                LockSupport.parkNanos((wait.isPositive() && wait.compareTo(INTERVAL) < 0 ? wait : INTERVAL).toNanos());
            } while (job.attend(tick));
        });
        job.own(() -> LockSupport.unpark(thread));
    }
}
