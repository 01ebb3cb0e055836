package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.operator.RunControl;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Watches, steers and cancels a join from any thread. Given to several runs, it follows the one that started last. */
public final class JoinMonitor {
    private volatile RunControl.@Nullable Run report;
    private volatile boolean cancelled;
    private volatile boolean stopped;
    private volatile boolean paused;
    private volatile @Nullable ReadRatio ratio;

    // Guarded by the lock.
    private final Object pauses = new Object();
    private long pausedSinceNs;
    private long pausedNs;

    public JoinMonitor() {}

    /** Makes the run, and any that starts with this monitor later, throw {@link CancellationException}. */
    public void cancel() {
        cancelled = true;
        tell(RunControl.Run::cancel);
    }

    /** Ends the run, and any that starts later, without a failure: a join with the rows so far, an aggregation with its last snapshot. */
    public void stop() {
        stopped = true;
        tell(RunControl.Run::stop);
    }

    /** Makes the run, and any that starts later, wait until {@link #resume}. It keeps its memory, and can be stopped or cancelled. */
    public void pause() {
        synchronized (pauses) {
            pausedSinceNs = paused ? pausedSinceNs : System.nanoTime();
            paused = true;
        }
    }

    public void resume() {
        synchronized (pauses) {
            pausedNs = timePaused().toNanos();
            paused = false;
        }
        tell(RunControl.Run::wake);
    }

    /** Makes an early algorithm read in this ratio from now on, in the run and in any that starts later. */
    public void readRatio(ReadRatio ratio) {
        this.ratio = requireNonNull(ratio, "ratio");
    }

    /** Returns the share of the work that is done: 0 before the start, 1 only on success, NaN if a size is unknown. */
    public double progress() {
        RunControl.Run running = report;
        return running == null ? 0 : running.progress();
    }

    /** Returns the run's statistics, once it has been planned. */
    public Optional<JoinStatistics> statistics() {
        return Optional.ofNullable(report).map(RunControl.Run::statistics);
    }

    RunControl control() {
        return new Link();
    }

    private Duration timePaused() {
        synchronized (pauses) {
            return Duration.ofNanos(pausedNs + (paused ? System.nanoTime() - pausedSinceNs : 0));
        }
    }

    private void tell(Consumer<RunControl.Run> news) {
        RunControl.Run running = report;
        if (running != null) {
            news.accept(running);
        }
    }

    private final class Link implements RunControl {
        @Override
        public void follow(Run planned) {
            report = planned;
            if (cancelled) {
                throw new CancellationException("the join was cancelled");
            }
            if (stopped) {
                planned.stop();
            }
        }

        @Override
        public boolean isCancelled() {
            return cancelled;
        }

        @Override
        public boolean isPaused() {
            return paused;
        }

        @Override
        public Duration timePaused() {
            return JoinMonitor.this.timePaused();
        }

        @Override
        public @Nullable ReadRatio readRatio() {
            return ratio;
        }
    }
}
