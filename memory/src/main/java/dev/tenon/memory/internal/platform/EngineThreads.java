package dev.tenon.memory.internal.platform;

import dev.tenon.memory.TenonException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes all of one engine's threads, by the program's factory if it gave one. Tenon has no thread that outlives its engine, so
 * closing that lets the class loader go. Thread-safe.
 */
public final class EngineThreads implements AutoCloseable {
    private final @Nullable ThreadFactory factory;
    private final Housekeeper housekeeper = new Housekeeper(this);
    private final List<Thread> awaited = new ArrayList<>();

    public EngineThreads(@Nullable ThreadFactory factory) {
        this.factory = factory;
    }

    /** Returns an unstarted daemon that has nothing of its creator's: no thread-locals, context class loader, group or priority. */
    @SuppressWarnings("ThreadPriorityCheck")
    public static Thread detached(String name, Runnable task) {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        // A thread that inherits no thread-locals also gets the system's class loader.
        return Thread.ofPlatform()
                .group(root)
                .name(name)
                .daemon()
                .priority(Thread.NORM_PRIORITY)
                .inheritInheritableThreadLocals(false)
                .unstarted(task);
    }

    public Housekeeper housekeeper() {
        return housekeeper;
    }

    /** Starts a thread that a run cannot do without. Nobody waits for its end, since it may be in a call into the program. */
    public Thread start(String name, Runnable task) {
        Thread thread = create(name, task);
        if (thread == null) {
            throw new TenonException("the engine's thread factory refused the thread " + name
                    + "; let it make more threads, or set the goal TOTAL_TIME");
        }
        thread.start();
        return thread;
    }

    /**
     * Returns an unstarted thread that the engine can do without, or null if the factory has none. Whoever starts it must end
     * it before {@link #close}, which waits for it.
     */
    public @Nullable Thread helper(String name, Runnable task) {
        Thread thread = create(name, task);
        if (thread != null) {
            synchronized (awaited) {
                awaited.removeIf(earlier -> earlier.getState() == Thread.State.TERMINATED);
                awaited.add(thread);
            }
        }
        return thread;
    }

    @Override
    public void close() {
        housekeeper.stop();
        List<Thread> ending;
        synchronized (awaited) {
            ending = List.copyOf(awaited);
            // Only the first caller waits: two sinks that close the engine must not wait for each other.
            awaited.clear();
        }
        try {
            for (Thread thread : ending) {
                if (!thread.equals(Thread.currentThread())) {
                    thread.join();
                }
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
    }

    /** A thread may be asked for while memory is being freed, which a failing factory must not cut short. */
    private @Nullable Thread create(String name, Runnable task) {
        try {
            return factory == null ? detached(name, task) : factory.newThread(task);
        } catch (RuntimeException failed) {
            System.getLogger("dev.tenon")
                    .log(System.Logger.Level.WARNING, "The thread factory failed to make " + name, failed);
            return null;
        }
    }
}
