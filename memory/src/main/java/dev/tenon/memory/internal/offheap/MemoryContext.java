package dev.tenon.memory.internal.offheap;

import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.text.Messages;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one join or one table. It reserves before it allocates, and closing it frees whatever is still open,
 * so no failure path can leak. Thread-safe; close it only when no thread uses its blocks any more.
 */
public final class MemoryContext implements AutoCloseable {
    private final MemoryGrant grant;
    private final MemoryBudget budget;
    private final BlockPool pool;
    private final Set<Reservation> open = new HashSet<>();
    private final Set<MemoryContext> children = ConcurrentHashMap.newKeySet();
    private final @Nullable MemoryContext owner;
    private boolean closed;

    public MemoryContext(MemoryBudget parent, BlockPool pool) {
        this(new MemoryGrant(parent), parent.limit(), pool, null);
    }

    private MemoryContext(MemoryGrant grant, long limit, BlockPool pool, @Nullable MemoryContext owner) {
        this.grant = grant;
        this.owner = owner;
        this.budget = new MemoryBudget(limit, owner == null ? grant : owner.budget);
        this.pool = pool;
    }

    /** Makes one outside any engine, for work that is no join, such as a first look at a file. It keeps no freed memory. */
    public static MemoryContext standalone(long limit) {
        return new MemoryContext(new MemoryBudget(limit, MemoryGrantor.UNLIMITED), new BlockPool(0));
    }

    /** Makes a memory context whose bytes count towards this one's, and that closes with it or sooner. */
    public MemoryContext child() {
        MemoryContext child = new MemoryContext(grant, budget.limit(), pool, this);
        children.add(child);
        return child;
    }

    /** Returns what this memory context, its owners and their other children have taken from the shared budget. */
    public MemoryGrant grant() {
        return grant;
    }

    public MemoryBudget budget() {
        return budget;
    }

    /**
     * Allocates off-heap bytes.
     *
     * @param consumer what they are for, as an error names it: "the hash table"
     * @throws MemoryLimitException if the budget or the system refuses
     */
    public Block allocate(long bytes, String consumer) {
        long charge = BlockPool.sizeClass(bytes);
        acquire(charge, consumer);
        Region region;
        try {
            region = pool.take(charge);
        } catch (OutOfMemoryError refused) {
            budget.release(charge);
            throw new MemoryLimitException("the system refused " + Messages.bytes(charge) + " for " + consumer
                    + "; free some memory, or set a memory limit that the machine can honour");
        }
        return track(new Block(this, charge, region.address(), bytes, () -> pool.give(region)));
    }

    /** Charges for memory that was mapped elsewhere. Once it returns, closing the block runs {@code unmap}. */
    public Block adopt(long address, long bytes, Runnable unmap, String consumer) {
        acquire(bytes, consumer);
        return track(new Block(this, bytes, address, bytes, unmap));
    }

    /** Charges the budget for memory that is held elsewhere, such as a worker's arrays. */
    public Reservation reserve(long bytes, String consumer) {
        acquire(bytes, consumer);
        return track(new Reservation(this, bytes, () -> {}));
    }

    /** Keeps memory that is charged elsewhere from being freed until the result is closed. Returns null if it is too late. */
    public @Nullable Reservation borrow(Lifetime lifetime) {
        return lifetime.enter() ? track(new Reservation(this, 0, lifetime::leave)) : null;
    }

    @Override
    public synchronized void close() {
        closed = true;
        children.forEach(MemoryContext::close);
        if (owner != null) {
            owner.children.remove(this);
        }
        List.copyOf(open).forEach(this::release);
        if (owner == null) {
            grant.withdrawPromise();
        }
    }

    synchronized void release(Reservation reservation) {
        if (open.remove(reservation)) {
            reservation.free();
            budget.release(reservation.charge);
        }
    }

    private void acquire(long bytes, String consumer) {
        if (pool.refuses() || !budget.tryAcquire(bytes)) {
            if (budget.isPooled() && bytes <= budget.limit() - budget.used()) {
                throw new MemoryLimitException("the memory pool refused " + Messages.bytes(bytes) + " for " + consumer
                        + "; enlarge the pool or select fewer columns");
            }
            throw new MemoryLimitException("the memory limit of " + Messages.bytes(budget.limit()) + " has "
                    + Messages.bytes(budget.available()) + " left, too little for " + Messages.bytes(bytes)
                    + " more for "
                    + consumer + "; raise the limit or select fewer columns");
        }
    }

    private synchronized <R extends Reservation> R track(R reservation) {
        open.add(reservation);
        if (closed) {
            release(reservation);
            throw new IllegalStateException("the memory context is closed");
        }
        return reservation;
    }
}
