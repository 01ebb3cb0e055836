package dev.tenon.engine;

import dev.tenon.engine.internal.join.Execution;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Watches and cancels a join from any thread. Given to several runs, it follows the one that started last. */
public final class JoinMonitor {
    private volatile @Nullable Execution execution;
    private volatile boolean cancelled;

    public JoinMonitor() {}

    /** Makes the run, and any that starts with this monitor later, throw {@link CancellationException}. */
    public void cancel() {
        cancelled = true;
        Execution running = execution;
        if (running != null) {
            running.run().job().cancel();
        }
    }

    /** Returns the share of the work that is done: 0 before the start, 1 only on success, NaN if a size is unknown. */
    public double progress() {
        Execution running = execution;
        return running == null ? 0 : running.progress();
    }

    /** Returns the run's statistics, once it has been planned. */
    public Optional<JoinStatistics> statistics() {
        return Optional.ofNullable(execution);
    }

    void follow(Execution started) {
        execution = started;
        if (cancelled) {
            throw new CancellationException("the join was cancelled");
        }
    }
}
