package dev.tenon.engine.internal.driver;

import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.text.Messages;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets runs start when the budget has their least memory, and promises it to them, so that a run which has started
 * never waits for memory and none can deadlock. A run waits to start only while others are getting on. Thread-safe.
 */
final class AdmissionControl {
    /** After this long without a step by any run, the memory's holders are taken to be waiting for the caller. */
    private static final Duration STALL = Duration.ofSeconds(5);

    /** How long the freeing of dropped cursors and tables is given. */
    private static final Duration COLLECTION = Duration.ofMillis(200);

    private static final long POLL_MILLIS = 20;

    /**
     * What a run asks for.
     *
     * @param joins how many joins its pipeline has, which divide its memory evenly
     * @param inputBytes the size of its inputs, or -1 if that is not known
     * @param modest whether it leaves half of the free memory, for the table that it makes or for what its caller does
     *     while it is open
     */
    record Demand(
            int threads,
            int joins,
            int columns,
            long inputBytes,
            MemoryPlan.FormatBuffers formats,
            boolean modest,
            BooleanSupplier cancelled) {}

    private final MemoryBudget budget;
    private final BlockPool pool;
    private final Tuning tuning;
    private final EngineThreads threads;
    private final Set<Job> running = new HashSet<>();
    private boolean closed;

    AdmissionControl(MemoryBudget budget, BlockPool pool, Tuning tuning, EngineThreads threads) {
        this.threads = threads;
        this.budget = budget;
        this.pool = pool;
        this.tuning = tuning;
    }

    /** Returns the sizes that a run would get with that much memory free. An eighth is left for rows that outgrow their buffers. */
    MemoryPlan memoryPlan(Demand demand, long freeBytes) {
        long least = MemoryPlan.MIN_WORKER_BYTES * demand.joins();
        long bytes = Math.max(demand.modest() ? freeBytes / 2 : freeBytes - freeBytes / 8, least);
        MemoryPlan memoryPlan =
                MemoryPlan.of(demand.threads(), bytes / demand.joins(), demand.columns(), demand.formats(), tuning);
        return demand.inputBytes() < 0
                ? memoryPlan
                : memoryPlan.forInputOf(demand.inputBytes(), demand.columns(), demand.formats());
    }

    synchronized TaskContext admit(Demand demand, MachineProfile machine, Runnable wake) {
        long turns = -1;
        long sinceNs = 0;
        boolean collected = false;
        while (true) {
            requireOpen();
            TaskContext task = tryAdmit(demand, budget, Long.MAX_VALUE, machine, wake);
            if (task != null) {
                return task;
            }
            long turnsNow = running.stream().mapToLong(Job::stepsTaken).sum();
            sinceNs = turnsNow == turns ? sinceNs : System.nanoTime();
            turns = turnsNow;
            long stalledNs = System.nanoTime() - sinceNs;
            if (!collected && budget.used() > 0 && (running.isEmpty() || stalledNs > COLLECTION.toNanos())) {
                // The memory may be held by cursors or tables that were dropped, which only a collection frees.
                System.gc();
                collected = true;
                sinceNs = System.nanoTime();
            } else if (stalledNs >= (running.isEmpty() ? collected ? COLLECTION : Duration.ZERO : STALL).toNanos()) {
                throw refusal(demand, budget);
            }
            pause(demand);
        }
    }

    /** Admits a host's operator, on a budget of its own and without waiting. It cannot give its buffers back, so they are small. */
    synchronized TaskContext admitNow(Demand demand, MemoryBudget own, MachineProfile machine) {
        requireOpen();
        TaskContext task = tryAdmit(demand, own, BlockPool.HUGE_PAGE_BYTES, machine, () -> {});
        if (task == null) {
            throw refusal(demand, own);
        }
        return task;
    }

    /** Cancels all runs, and admits no more. */
    void close() {
        List<Job> jobs;
        synchronized (this) {
            closed = true;
            jobs = List.copyOf(running);
        }
        jobs.forEach(Job::cancel);
    }

    synchronized void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the engine is closed");
        }
    }

    /** A program's pool may refuse what it seemed to have, and is then asked for less. */
    private @Nullable TaskContext tryAdmit(
            Demand demand, MemoryBudget source, long maxSlabBytes, MachineProfile machine, Runnable wake) {
        long freeBytes = source.available();
        MemoryPlan memoryPlan = memoryPlan(demand, freeBytes).withSlabsUpTo(maxSlabBytes);
        MemoryContext memory = new MemoryContext(source, pool);
        while (memoryPlan.joinBytes() * demand.joins() > freeBytes
                || !memory.grant()
                        .tryPromise(demand.joins() * (memoryPlan.baseBytes() + memoryPlan.minOperatorBytes()))) {
            if (!source.isPooled() || memoryPlan.joinBytes() <= MemoryPlan.MIN_WORKER_BYTES) {
                return null;
            }
            memoryPlan = memoryPlan(demand, memoryPlan.joinBytes() * demand.joins() / 2)
                    .withSlabsUpTo(maxSlabBytes);
        }
        TaskContext task = TaskContext.of(memory, memoryPlan, machine, wake, threads, new Metrics());
        running.add(task.job());
        task.job().ownFirst(() -> leave(task.job()));
        return task;
    }

    private synchronized void leave(Job job) {
        running.remove(job);
        notifyAll();
    }

    @SuppressWarnings("WaitNotInLoop") // The caller loops.
    private synchronized void pause(Demand demand) {
        try {
            wait(POLL_MILLIS);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
        if (Thread.currentThread().isInterrupted() || demand.cancelled().getAsBoolean()) {
            throw new CancellationException("the join was cancelled");
        }
    }

    private static MemoryLimitException refusal(Demand demand, MemoryBudget budget) {
        long leastBytes = MemoryPlan.MIN_WORKER_BYTES * demand.joins();
        if (budget.isPooled() && budget.limit() - budget.used() >= leastBytes) {
            return new MemoryLimitException("the memory pool refused the " + Messages.bytes(leastBytes)
                    + " that a join needs to start; enlarge the pool, or try again once it has more");
        }
        return new MemoryLimitException("the memory limit of " + Messages.bytes(budget.limit()) + " has "
                + Messages.bytes(budget.available()) + " free, and "
                + (demand.joins() > 1 ? "a pipeline of " + demand.joins() + " joins" : "a join")
                + " needs at least " + Messages.bytes(leastBytes)
                + "; raise the limit" + (budget.used() > 0 ? ", or close a table or cursor first" : ""));
    }
}
