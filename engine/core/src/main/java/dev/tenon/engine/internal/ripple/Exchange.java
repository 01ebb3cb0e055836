package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jctools.queues.varhandle.MpscVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Carries {@link Parcel}s from every worker to the owners of their partitions, through a lock-free queue for each
 * owner. A sender has only a few parcels, so no queue can fill, and a slow owner holds the senders back. Any worker
 * may send; only a queue's owner polls it.
 */
final class Exchange {
    static final int PARCELS_PER_SENDER = 3;

    private final List<Queue<Parcel>> queues = new ArrayList<>();
    private final Runnable wake;
    private final AtomicInteger senders;
    private final BySide<AtomicInteger> sendersOfSide;

    Exchange(int workers, Runnable wake) {
        for (int owner = 0; owner < workers; owner++) {
            queues.add(new MpscVarHandleArrayQueue<>(workers * PARCELS_PER_SENDER + Side.values().length));
        }
        this.wake = wake;
        this.senders = new AtomicInteger();
        this.sendersOfSide = BySide.of(_ -> new AtomicInteger(workers));
    }

    /** Expects every worker to send, until it {@linkplain #leave leaves}. Called between phases. */
    void open() {
        senders.set(queues.size());
    }

    void send(Parcel parcel) {
        parcel.hold(queues.size());
        for (int owner = 0; owner < queues.size(); owner++) {
            queues.get(owner).add(parcel);
        }
        wake.run();
    }

    /**
     * Says that the caller will never send rows of a side again. The last to say so gets true, and has put the news
     * behind all of the side's rows in every queue.
     */
    boolean end(Side side) {
        boolean last = sendersOfSide.get(side).decrementAndGet() == 0;
        if (last) {
            send(new Parcel(side, 0));
        }
        return last;
    }

    void leave() {
        if (senders.decrementAndGet() == 0) {
            wake.run();
        }
    }

    /** Returns the owner's next parcel, which it must {@link #release}. */
    @Nullable
    Parcel poll(int owner) {
        return queues.get(owner).poll();
    }

    void release(Parcel parcel) {
        if (parcel.letGo()) {
            wake.run();
        }
    }

    /** The senders are read first: whatever they sent is then in the queue. */
    boolean isDrained(int owner) {
        return senders.get() == 0 && queues.get(owner).isEmpty();
    }
}
