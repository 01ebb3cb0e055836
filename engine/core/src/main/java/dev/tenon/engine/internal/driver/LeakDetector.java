package dev.tenon.engine.internal.driver;

import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.lang.System.Logger.Level;
import java.util.function.BooleanSupplier;

/** Frees what a program has dropped without closing it, once the garbage collector has found that out. */
public final class LeakDetector {

    private LeakDetector() {}

    /** {@code freeIfOpen} tells whether there was anything to free. It must not refer to the handle. Returns what ends the watch. */
    public static Runnable watch(EngineThreads threads, Object handle, String kind, BooleanSupplier freeIfOpen) {
        return threads.housekeeper().watch(handle, () -> {
            if (freeIfOpen.getAsBoolean()) {
                System.getLogger("dev.tenon")
                        .log(
                                Level.WARNING,
                                "A {0} was dropped without being closed, and held its memory until now; close it",
                                kind);
            }
        });
    }

    /** Cancels a job that has yet to start, once its handle has been dropped. */
    static void watch(Object handle, String kind, Job job) {
        Runnable unwatch = watch(job.threads(), handle, kind, () -> {
            boolean running = !job.lifetime().hasEnded();
            job.cancel();
            return running;
        });
        job.own(unwatch::run);
    }
}
