package dev.tenon.engine;

import dev.tenon.engine.internal.join.Execution;
import dev.tenon.engine.internal.join.Report;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Watches and cancels a join from any thread. Given to several runs, it follows the one that started last. */
public final class JoinMonitor {
    private volatile @Nullable Report report;
    private volatile boolean cancelled;

    public JoinMonitor() {}

    /** Makes the run, and any that starts with this monitor later, throw {@link CancellationException}. */
    public void cancel() {
        cancelled = true;
        Report running = report;
        if (running != null) {
            running.cancel();
        }
    }

    /** Returns the share of the work that is done: 0 before the start, 1 only on success, NaN if a size is unknown. */
    public double progress() {
        Report running = report;
        return running == null ? 0 : running.progress();
    }

    /** Returns the run's statistics, once it has been planned. */
    public Optional<JoinStatistics> statistics() {
        return Optional.ofNullable(report);
    }

    boolean isCancelled() {
        return cancelled;
    }

    void follow(Execution started) {
        report = new Report(started);
        if (cancelled) {
            throw new CancellationException("the join was cancelled");
        }
    }
}
