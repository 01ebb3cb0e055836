package dev.tenon.engine.internal.scheduler;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** The time that a job and each of its phases have taken. Thread-safe. */
public final class JobTimer {
    private static final long RUNNING = -1;

    private final long startNs = System.nanoTime();
    private final Map<String, Duration> phases = new LinkedHashMap<>();
    private WorkerTimes workerTimes = WorkerTimes.NONE;
    private volatile long totalNs = RUNNING;

    public Duration elapsed() {
        return Duration.ofNanos(totalNs == RUNNING ? System.nanoTime() - startNs : totalNs);
    }

    public synchronized Map<String, Duration> phases() {
        return Collections.unmodifiableMap(new LinkedHashMap<>(phases));
    }

    public synchronized WorkerTimes workerTimes() {
        return workerTimes;
    }

    synchronized void addPhase(String name, long nanos, long[] busyNs) {
        workerTimes = workerTimes.plus(WorkerTimes.ofPhase(nanos, busyNs));
        phases.merge(name, Duration.ofNanos(nanos), Duration::plus);
    }

    void finish() {
        totalNs = System.nanoTime() - startNs;
    }
}
