package dev.tenon.engine.internal.scheduler;

import dev.tenon.memory.internal.platform.Affinity;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.IdleStrategy;

/** An engine's threads. They are Agrona agents, start with the first job that is worth sharing, and sleep when idle. */
public final class WorkerPool implements AutoCloseable {
    /** Steps on one job before a thread looks at the others, and at its interrupt flag. */
    private static final int TURN_STEPS = 16;

    private final int threads;
    private final Signal signal;
    private final List<Job> shared = new CopyOnWriteArrayList<>();
    private final EngineThreads factory;
    private int started;
    private volatile boolean closed;
    private volatile boolean pinned;

    /** The caller of a join is one of its threads, so there is one agent fewer than {@code threads}. */
    public WorkerPool(int threads, int cores, EngineThreads factory) {
        this.factory = factory;
        this.threads = threads;
        this.signal = new Signal(threads <= cores);
    }

    public Signal signal() {
        return signal;
    }

    /** Binds each agent that starts from now on to a CPU. The first CPU is left for the caller. */
    public void pin() {
        pinned = true;
    }

    /** Lets the agents help with a job until it is closed. */
    public AutoCloseable share(Job job) {
        startAgents(Math.min(threads, job.workers()) - 1);
        shared.add(job);
        return () -> shared.remove(job);
    }

    /** Works on the calling thread until the job has finished or {@code enough} holds. An interrupt cancels the job. */
    public static void drive(Job job, Signal signal, BooleanSupplier enough) {
        boolean interrupted = false;
        while (true) {
            long epoch = signal.epoch();
            if (Thread.interrupted()) {
                interrupted = true;
                job.cancel();
            }
            if (job.isFinished() || (!interrupted && enough.getAsBoolean())) {
                break;
            }
            if (!job.work(0, TURN_STEPS)) {
                signal.await(epoch);
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Tells the agents to end after the steps that they are in. */
    @Override
    public synchronized void close() {
        closed = true;
        signal.wake();
    }

    /** A job gets by with the threads that the factory has, since one can finish it. */
    private synchronized void startAgents(int count) {
        while (!closed && started < count) {
            Helper helper = new Helper(started + 1);
            Thread thread =
                    factory.helper(helper.roleName(), new AgentRunner(helper, WorkerPool::report, null, helper));
            if (thread == null) {
                return;
            }
            thread.start();
            started++;
        }
    }

    /** A job keeps its own failures, so nothing but an agent's end should arrive here. */
    private static void report(Throwable thrown) {
        if (!(thrown instanceof AgentTerminationException)) {
            Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), thrown);
        }
    }

    private final class Helper implements Agent, IdleStrategy {
        private final int number;
        private long epoch;

        Helper(int number) {
            this.number = number;
        }

        @Override
        public void onStart() {
            if (pinned) {
                Affinity.pin(number);
            }
        }

        @Override
        public int doWork() {
            epoch = signal.epoch();
            if (closed) {
                throw new AgentTerminationException(true);
            }
            int worked = 0;
            for (Job job : shared) {
                worked += job.work(number, TURN_STEPS) ? 1 : 0;
                // A flag that a program's sink left set must not end the agent.
                Thread.interrupted();
            }
            return worked;
        }

        @Override
        public void idle(int worked) {
            if (worked == 0) {
                idle();
            }
        }

        @Override
        public void idle() {
            signal.awaitAsHelper(epoch);
        }

        @Override
        public void reset() {}

        @Override
        public String roleName() {
            return "tenon-worker-" + number;
        }
    }
}
