package dev.tenon.memory.internal;

import dev.tenon.memory.MemoryLimitException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one join or one table. It reserves before it allocates, and closing it frees whatever is still open,
 * so no failure path can leak. Thread-safe; close it only when no thread uses its blocks any more.
 */
public final class Workspace implements AutoCloseable {
    private final MemoryBudget budget;
    private final BlockPool pool;
    private final Set<Reservation> open = new HashSet<>();
    private final Set<Workspace> children = ConcurrentHashMap.newKeySet();
    private final @Nullable Workspace owner;
    private boolean closed;

    public Workspace(MemoryBudget parent, BlockPool pool) {
        this(parent, pool, null);
    }

    private Workspace(MemoryBudget parent, BlockPool pool, @Nullable Workspace owner) {
        this.owner = owner;
        this.budget = new MemoryBudget(parent.limit(), parent);
        this.pool = pool;
    }

    /** Makes a workspace whose bytes count towards this one's, and that closes with it or sooner. */
    public Workspace child() {
        Workspace child = new Workspace(budget, pool, this);
        children.add(child);
        return child;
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
            throw new MemoryLimitException("the system refused " + Words.bytes(charge) + " for " + consumer
                    + "; free some memory, or set a memory limit that the machine can honour");
        }
        return track(new Block(this, pool, region, bytes));
    }

    /** Charges the budget for memory that is held elsewhere, such as a worker's arrays. */
    public Reservation reserve(long bytes, String consumer) {
        acquire(bytes, consumer);
        return track(new Reservation(this, bytes));
    }

    @Override
    public synchronized void close() {
        closed = true;
        children.forEach(Workspace::close);
        if (owner != null) {
            owner.children.remove(this);
        }
        List.copyOf(open).forEach(this::release);
    }

    synchronized void release(Reservation reservation) {
        if (open.remove(reservation)) {
            reservation.free();
            budget.release(reservation.charge);
        }
    }

    private void acquire(long bytes, String consumer) {
        if (!budget.tryAcquire(bytes)) {
            throw new MemoryLimitException("the memory limit of " + Words.bytes(budget.limit()) + " has "
                    + Words.bytes(budget.available()) + " left, too little for " + Words.bytes(bytes) + " more for "
                    + consumer + "; raise the limit or select fewer columns");
        }
    }

    private synchronized <R extends Reservation> R track(R reservation) {
        open.add(reservation);
        if (closed) {
            release(reservation);
            throw new IllegalStateException("the workspace is closed");
        }
        return reservation;
    }
}
