package dev.tenon.memory.internal.platform;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine's timers, and frees what programs drop unclosed, on one thread that lives only while there is something to
 * wait for. The JDK's cleaners and timers would do the same, but their threads cannot be stopped. Thread-safe.
 */
public final class Housekeeper {
    private static final Duration LINGER = Duration.ofSeconds(10);

    private record Timer(long dueNs, Runnable action) {}

    private final EngineThreads threads;
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    // Guarded by this object's lock.
    private final Map<Reference<?>, Runnable> watched = new HashMap<>();
    private final Queue<Timer> timers = new PriorityQueue<>((one, other) -> Long.signum(one.dueNs - other.dueNs));
    private boolean running;
    private boolean stopped;

    Housekeeper(EngineThreads threads) {
        this.threads = threads;
    }

    /** Runs a short action after a delay, unless the engine closes first. */
    public synchronized void schedule(Duration delay, Runnable action) {
        if (!stopped) {
            timers.add(new Timer(System.nanoTime() + delay.toNanos(), action));
            startIfIdle();
            wake();
        }
    }

    /** Runs an action, which must not refer to the handle, once that is unreachable. Returns what calls this off. */
    public synchronized Runnable watch(Object handle, Runnable action) {
        Reference<?> reference = new PhantomReference<>(handle, collected);
        if (!stopped) {
            watched.put(reference, action);
            startIfIdle();
        }
        return () -> forget(reference);
    }

    synchronized void stop() {
        stopped = true;
        watched.clear();
        timers.clear();
        wake();
    }

    private synchronized @Nullable Runnable forget(Reference<?> reference) {
        return watched.remove(reference);
    }

    private void startIfIdle() {
        Thread thread = running ? null : threads.helper("tenon-housekeeper", this::run);
        if (thread != null) {
            thread.start();
            running = true;
        }
    }

    private void wake() {
        new PhantomReference<>(null, collected).enqueue();
    }

    private void run() {
        do {
            try {
                Reference<?> gone = collected.remove(millisToWait());
                Runnable action = gone == null ? dueTimer() : forget(gone);
                if (action != null) {
                    action.run();
                }
            } catch (InterruptedException _) {
                // Only the engine ends this thread.
            } catch (RuntimeException | Error failed) {
                Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), failed);
            }
        } while (keepsRunning());
    }

    private synchronized long millisToWait() {
        Timer next = timers.peek();
        return next == null
                ? LINGER.toMillis()
                : Math.max(1, Duration.ofNanos(next.dueNs - System.nanoTime()).toMillis());
    }

    private synchronized @Nullable Runnable dueTimer() {
        Timer next = timers.peek();
        return next != null && next.dueNs - System.nanoTime() <= 0 ? timers.remove().action : null;
    }

    private synchronized boolean keepsRunning() {
        running = !watched.isEmpty() || !timers.isEmpty();
        return running;
    }
}
