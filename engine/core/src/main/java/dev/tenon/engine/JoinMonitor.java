package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.join.Execution;
import dev.tenon.engine.internal.join.Report;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Watches, steers and cancels a join from any thread. Given to several runs, it follows the one that started last. */
public final class JoinMonitor {
    private volatile @Nullable Report report;
    private volatile boolean cancelled;
    private volatile @Nullable ReadRatio ratio;

    public JoinMonitor() {}

    /** Makes the run, and any that starts with this monitor later, throw {@link CancellationException}. */
    public void cancel() {
        cancelled = true;
        Report running = report;
        if (running != null) {
            running.cancel();
        }
    }

    /** Makes an early algorithm read in this ratio from now on, in the run and in any that starts later. */
    public void readRatio(ReadRatio ratio) {
        this.ratio = requireNonNull(ratio, "ratio");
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
        started.steerBy(() -> ratio);
        report = new Report(started);
        if (cancelled) {
            throw new CancellationException("the join was cancelled");
        }
    }
}
