package dev.tenon.cli.internal.view;

import dev.tenon.engine.JoinMonitor;
import java.time.Duration;

/** Steers a run, and remembers how, so that every view can say so. Thread-safe. */
public final class Controls {
    private final JoinMonitor monitor;
    private final long startNs = System.nanoTime();
    private boolean paused;
    private long pausedSinceNs;
    private long pausedNs;

    public Controls(JoinMonitor monitor) {
        this.monitor = monitor;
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

    public Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - startNs);
    }

    public synchronized Duration timePaused() {
        return Duration.ofNanos(pausedNs + (paused ? System.nanoTime() - pausedSinceNs : 0));
    }
}
