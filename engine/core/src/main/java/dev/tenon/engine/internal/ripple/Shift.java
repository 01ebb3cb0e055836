package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;
import java.util.Collections;
import java.util.Comparator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * One worker's turn at both of its roles: it sends rows to all owners, and joins those that are sent to it. It takes
 * a parcel from every worker for each run of its own, so neither role can starve the other.
 */
final class Shift implements Phase.Task {
    /** After this long without a row, both inputs are taken to have stalled. */
    private static final long STALL_NS = TimeUnit.MILLISECONDS.toNanos(20);

    /** What a worker sends. */
    interface Source extends Phase.Task {
        /** Tells whether it has gathered rows that it has not sent yet. */
        default boolean isInRun() {
            return false;
        }
    }

    private final Owner owner;
    private final Exchange exchange;
    private final Sender sender;
    private final Source source;
    private final int workers;
    private boolean left;
    private int parcelsSinceRun;
    private long lastParcelNs = System.nanoTime();
    private long alarmNs = lastParcelNs;

    Shift(Owner owner, Exchange exchange, Sender sender, Source source, int workers) {
        this.owner = owner;
        this.exchange = exchange;
        this.sender = sender;
        this.source = source;
        this.workers = workers;
    }

    @Override
    public Step step() {
        if (owner.site().doChore() || owner.arrivals().step()) {
            return Step.WORKED;
        }
        if (!source.isInRun() && parcelsSinceRun < workers && receive()) {
            return Step.WORKED;
        }
        parcelsSinceRun = 0;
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
        return (sender.isReady() ? useStall() : owner.policy().whileHeldBack()) ? Step.WORKED : Step.BLOCKED;
    }

    private boolean receive() {
        boolean received = owner.arrivals().receive();
        if (received) {
            parcelsSinceRun++;
            lastParcelNs = System.nanoTime();
        }
        return received;
    }

    /** Sweeps the partition with the most pairs that have not met, or sets an alarm for when it may. */
    private boolean useStall() {
        Site site = owner.site();
        if (!site.hasOverflowed()
                || !owner.policy().usesStalls()
                || !site.scope.query().emitsPairs()) {
            return false;
        }
        long nowNs = System.nanoTime();
        if (nowNs - lastParcelNs < STALL_NS) {
            if (nowNs - alarmNs >= 0) {
                alarmNs = lastParcelNs + STALL_NS;
                CompletableFuture.delayedExecutor(alarmNs - nowNs, TimeUnit.NANOSECONDS, Runnable::run)
                        .execute(site.scope.run().job()::wake);
            }
            return false;
        }
        Partition best = Collections.max(site.partitions, Comparator.comparingDouble(Partition::unmetPairs));
        if (best.unmetPairs() == 0) {
            return false;
        }
        site.scope.count(Counter.STALLS_USED, 1);
        owner.policy().sweep(best);
        return true;
    }
}
