package dev.tenon.cli.internal.view;

import dev.tenon.engine.JoinMonitor;
import java.time.Duration;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Steers a run, and remembers how, so that every view can say so. Thread-safe. */
public final class Controls {
    private final JoinMonitor monitor;
    private final long startNs = System.nanoTime();
    private volatile IntervalLevel level;
    private boolean paused;
    private long pausedSinceNs;
    private long pausedNs;

    public Controls(JoinMonitor monitor, IntervalLevel level) {
        this.monitor = monitor;
        this.level = level;
    }

    /** Returns the level at which every view shows intervals. */
    public IntervalLevel level() {
        return level;
    }

    public synchronized void changeLevel(UnaryOperator<IntervalLevel> change) {
        level = change.apply(level);
    }

    public synchronized void pause() {
        if (!paused) {
            paused = true;
            pausedSinceNs = System.nanoTime();
            monitor.pause();
        }
    }

    public synchronized void resume() {
        if (paused) {
            paused = false;
            pausedNs += System.nanoTime() - pausedSinceNs;
            monitor.resume();
        }
    }

    public void stop() {
        monitor.stop();
    }

    public synchronized boolean isPaused() {
        return paused;
    }

    /** Returns the share of the work that is done, or NaN. */
    public double progress() {
        return monitor.progress();
    }

    /** Returns the plan and what its operators have done so far, once there is one. */
    public Optional<String> plan() {
        return monitor.statistics().map(run -> run.plan().toString());
    }

    /** Leaves out the pauses, as a snapshot's time does. */
    public synchronized Duration elapsed() {
        return Duration.ofNanos((paused ? pausedSinceNs : System.nanoTime()) - startNs - pausedNs);
    }
}
