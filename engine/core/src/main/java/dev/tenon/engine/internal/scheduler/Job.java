package dev.tenon.engine.internal.scheduler;

import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.Interruption;
import dev.tenon.memory.internal.scan.Step;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/**
 * Executes a chain of {@link Phase}s with a fixed number of workers. A worker is a unit of state, not a thread: any
 * pool thread, or the caller, may claim an idle worker, run its next steps and release it. One thread can therefore
 * finish any job, and more only make it faster.
 *
 * <p>The job owns its resources. However it ends, the last thread to leave closes them, newest first. Thread-safe.
 */
public final class Job {
    private static final int FREE = 0;
    private static final int TAKEN = 1;
    private static final int DONE = 2;

    private static final boolean HAS_RECORDER =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();
    private static final AtomicLong STARTED = new AtomicLong();

    private final long number = STARTED.incrementAndGet();
    private final int workers;
    private final Runnable wake;
    private final EngineThreads threads;
    private final JobTimer timer = new JobTimer();

    /** Each worker's time in the steps of this phase. A worker's claim guards its own. */
    private final long[] busyNs;

    private final AtomicIntegerArray workerStates;
    private final AtomicInteger unfinished = new AtomicInteger();
    private final Deque<AutoCloseable> resources = new ConcurrentLinkedDeque<>();
    private final Lifetime lifetime = new Lifetime(this::closeResources);
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final LongAdder stepsTaken = new LongAdder();
    private final Interruption interruption = new Interruption();
    private volatile boolean completed;
    private volatile boolean finished;

    // Written between phases, and published when the workers are marked free.
    private Phase phase = Phase.END;
    private PerWorker<Phase.Task> tasks;
    private long phaseStartNs;
    private Runnable endEvent = () -> {};

    /** The job runs {@code wake} whenever a thread that found nothing to do should look again. */
    public Job(int workers, Runnable wake, EngineThreads threads) {
        this.threads = threads;
        this.workers = workers;
        this.busyNs = new long[workers];
        this.wake = wake;

        this.tasks = new PerWorker<>(workers, phase.tasks());
        this.workerStates = new AtomicIntegerArray(workers);
        for (int worker = 0; worker < workers; worker++) {
            workerStates.setPlain(worker, DONE);
        }
    }

    public EngineThreads threads() {
        return threads;
    }

    public JobTimer timer() {
        return timer;
    }

    public int workers() {
        return workers;
    }

    /** Has the job close a resource at its end. Call it while starting, in a step or between phases. */
    public <R extends AutoCloseable> R own(R resource) {
        resources.push(resource);
        return resource;
    }

    /** Has the job close a resource after all others. */
    public void ownFirst(AutoCloseable resource) {
        resources.addLast(resource);
    }

    /** Returns a number that changes while the job makes progress. */
    public long stepsTaken() {
        return stepsTaken.sum();
    }

    /** Sets the job up and begins its first phase. If that fails, so does the job. */
    public void start(Supplier<Phase> first) {
        guarded(() -> {
            begin(first.get());
            return true;
        });
    }

    /** Runs steps of the first idle worker that has work, searching from {@code preferred}. Returns false if there was none. */
    public boolean work(int preferred, int steps) {
        return guarded(() -> {
            for (int tried = 0; tried < workers; tried++) {
                if (runSteps((preferred + tried) % workers, steps)) {
                    return true;
                }
            }
            return false;
        });
    }

    /** Does one step of one worker, and tells whether it could. */
    public boolean step(int worker) {
        return guarded(() -> runSteps(worker, 1));
    }

    /** Runs something that needs the job's resources, outside any worker's step. Returns false once the job has ended. */
    public boolean runIfAlive(Runnable action) {
        return guarded(() -> {
            action.run();
            return true;
        });
    }

    /** Returns what keeps the resources open, for a user of the job's rows that has to outlast its end. */
    public Lifetime lifetime() {
        return lifetime;
    }

    /** Returns what tells the sources to stop waiting. A failure or a cancellation triggers it. */
    public Interruption interruption() {
        return interruption;
    }

    public void cancel() {
        if (!lifetime.hasEnded()) {
            fail(new CancellationException("the join was cancelled"));
        }
    }

    public void wake() {
        wake.run();
    }

    /** Tells whether the job has ended and closed its resources. */
    public boolean isFinished() {
        return finished;
    }

    public boolean hasFailed() {
        return failure.get() != null && !completed;
    }

    public boolean hasCompleted() {
        return completed;
    }

    /** Throws what made the job fail, if anything did. A cancellation that came too late is no failure. */
    public void rethrow() {
        switch (failure.get()) {
            case null -> {}
            case CancellationException _ when completed -> {}
            case RuntimeException unchecked -> throw unchecked;
            case Error error -> throw error;
            case Throwable other -> throw new TenonException("the join failed: " + other, other);
        }
    }

    private boolean guarded(BooleanSupplier work) {
        if (!lifetime.enter()) {
            return false;
        }
        try {
            return work.getAsBoolean();
        } catch (Throwable thrown) {
            fail(thrown);
            return true;
        } finally {
            lifetime.leave();
        }
    }

    private boolean runSteps(int worker, int steps) {
        if (workerStates.get(worker) != FREE || !workerStates.compareAndSet(worker, FREE, TAKEN)) {
            return false;
        }
        long startNs = workers > 1 ? System.nanoTime() : 0;
        Phase.Task task = tasks.get(worker);
        Step step = Step.BLOCKED;
        int taken = 0;
        while (taken < steps && !lifetime.hasEnded() && (step = task.step()) == Step.WORKED) {
            taken++;
        }
        stepsTaken.add(taken);
        busyNs[worker] += workers > 1 && (taken > 0 || step == Step.DONE) ? System.nanoTime() - startNs : 0;
        workerStates.set(worker, step == Step.DONE ? DONE : FREE);
        if (step == Step.DONE && unfinished.decrementAndGet() == 0 && !lifetime.hasEnded()) {
            timer.addPhase(phase.name(), System.nanoTime() - phaseStartNs, busyNs);
            Arrays.fill(busyNs, 0);
            endEvent.run();
            begin(phase.next().get());
        }
        return taken > 0 || step == Step.DONE;
    }

    private void begin(Phase next) {
        if (next.isEnd()) {
            completed = true;
            lifetime.end();
        } else {
            phase = next;
            tasks = new PerWorker<>(workers, next.tasks());
            phaseStartNs = System.nanoTime();
            // Loading an event's class would slow every start.
            if (HAS_RECORDER && FlightRecorder.isInitialized()) {
                endEvent = PhaseEvent.start(number, next.name(), workers);
            }
            unfinished.set(workers);
            for (int worker = 0; worker < workers; worker++) {
                workerStates.set(worker, FREE);
            }
        }
        wake.run();
    }

    private void fail(Throwable thrown) {
        failure.compareAndSet(null, thrown);
        lifetime.end();
        interruption.interrupt();
        wake.run();
    }

    private void closeResources() {
        for (AutoCloseable resource = resources.poll(); resource != null; resource = resources.poll()) {
            try {
                resource.close();
            } catch (Throwable thrown) {
                failure.compareAndSet(null, thrown);
            }
        }
        phase = Phase.END;
        tasks = new PerWorker<>(0, phase.tasks());
        timer.finish();
        finished = true;
        wake.run();
    }
}
