package dev.tenon.cli.internal.page;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Knows which open pages have not yet been sent the end of the run, so that the server can wait for them. Thread-safe. */
final class Viewers {
    /** A page asks again as soon as it has its answer. One that is silent for this long has been closed. */
    private static final Duration SILENCE = Duration.ofSeconds(5);

    private final Map<String, Long> lastHeardNs = new HashMap<>();

    /** Notes a sign of life from a page that does not know the end. */
    synchronized void heard(String viewer) {
        long nowNs = System.nanoTime();
        lastHeardNs.values().removeIf(heardNs -> nowNs - heardNs > SILENCE.toNanos());
        lastHeardNs.put(viewer, nowNs);
    }

    synchronized void informed(String viewer) {
        lastHeardNs.remove(viewer);
        notifyAll();
    }

    /** Waits until each page has been sent the end, or has gone silent. */
    synchronized void awaitInformed() throws InterruptedException {
        long startNs = System.nanoTime();
        for (long leftNs = timeLeftNs(startNs); leftNs > 0; leftNs = timeLeftNs(startNs)) {
            TimeUnit.NANOSECONDS.timedWait(this, leftNs);
        }
    }

    /** What is heard after the start does not prolong the wait. */
    private long timeLeftNs(long startNs) {
        long nowNs = System.nanoTime();
        return lastHeardNs.values().stream()
                .mapToLong(heardNs -> SILENCE.toNanos() - Math.max(nowNs - heardNs, nowNs - startNs))
                .max()
                .orElse(0);
    }
}
