package dev.tenon.engine.internal.join.ripple;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.concurrent.TimeUnit;

/**
 * Runs both roles of one worker in a ripple join: it sends rows to the workers that own their partitions, and joins
 * those that are sent to it. It takes a buffer from every worker for each one that it sends, so neither role can starve
 * the other.
 */
final class ExchangeTask implements Phase.Task {
    /** After this long without a row, both inputs are taken to have stalled. */
    private static final long STALL_NS = TimeUnit.MILLISECONDS.toNanos(20);

    /** What a worker sends. */
    interface Source extends Phase.Task {
        /** Tells whether it has gathered rows that it has not sent yet. */
        default boolean isInRun() {
            return false;
        }
    }

    private final PartitionOwner owner;
    private final Exchange exchange;
    private final ExchangeWriter writer;
    private final Source source;
    private final int workers;
    private boolean left;
    private int buffersSinceRun;
    private long lastBufferNs = System.nanoTime();
    private long alarmNs = lastBufferNs;

    ExchangeTask(PartitionOwner owner, Exchange exchange, ExchangeWriter writer, Source source, int workers) {
        this.owner = owner;
        this.exchange = exchange;
        this.writer = writer;
        this.source = source;
        this.workers = workers;
    }

    @Override
    public Step step() {
        if (owner.local().stepTask() || owner.joiner().step()) {
            return Step.WORKED;
        }
        if (!source.isInRun() && buffersSinceRun < workers && receive()) {
            return Step.WORKED;
        }
        buffersSinceRun = 0;
        Step sent = left ? Step.BLOCKED : source.step();
        if (sent == Step.DONE) {
            left = true;
            exchange.leave();
        }
        if (sent != Step.BLOCKED || receive()) {
            return Step.WORKED;
        }
        if (exchange.isDrained(owner.worker())) {
            return Step.DONE;
        }
        return (writer.isReady() ? useStall() : owner.policy().whileHeldBack()) ? Step.WORKED : Step.BLOCKED;
    }

    private boolean receive() {
        boolean received = owner.joiner().receive();
        if (received) {
            buffersSinceRun++;
            lastBufferNs = System.nanoTime();
        }
        return received;
    }

    /** Queues a {@link CatchUpJoin} of the partition with the most pairs left to compare, or sets a timer for when it may. */
    private boolean useStall() {
        WorkerPartitions local = owner.local();
        if (!local.hasOverflowed()
                || !owner.policy().usesStalls()
                || !local.context.join().emitsPairs()) {
            return false;
        }
        long nowNs = System.nanoTime();
        if (nowNs - lastBufferNs < STALL_NS) {
            if (nowNs - alarmNs >= 0) {
                alarmNs = lastBufferNs + STALL_NS;
                Job job = local.context.task().job();
                job.threads().housekeeper().schedule(Duration.ofNanos(alarmNs - nowNs), job::wake);
            }
            return false;
        }
        Partition best = Collections.max(local.partitions, Comparator.comparingDouble(Partition::unjoinedPairs));
        if (best.unjoinedPairs() == 0) {
            return false;
        }
        local.context.count(Counter.STALLS_USED, 1);
        owner.policy().catchUp(best);
        return true;
    }
}
