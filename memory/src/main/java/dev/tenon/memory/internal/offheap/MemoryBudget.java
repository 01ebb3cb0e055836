package dev.tenon.memory.internal.offheap;

import java.util.concurrent.atomic.AtomicLong;

/** Counts bytes in use against a limit. An engine has one, and each join one of its own beneath it. Thread-safe. */
public final class MemoryBudget implements MemoryGrantor {
    private final long limit;
    private final MemoryGrantor parent;
    private final AtomicLong used = new AtomicLong();
    private final AtomicLong peak = new AtomicLong();

    public MemoryBudget(long limit, MemoryGrantor parent) {
        this.limit = limit;
        this.parent = parent;
    }

    @Override
    public boolean tryAcquire(long bytes) {
        long before;
        do {
            before = used.get();
            if (bytes > limit - before) {
                return false;
            }
        } while (!used.compareAndSet(before, before + bytes));
        boolean acquired = false;
        try {
            acquired = parent.tryAcquire(bytes);
        } finally {
            // A program's pool may throw.
            if (acquired) {
                peak.accumulateAndGet(before + bytes, Math::max);
            } else {
                used.addAndGet(-bytes);
            }
        }
        return acquired;
    }

    @Override
    public void release(long bytes) {
        parent.release(bytes);
        used.addAndGet(-bytes);
    }

    @Override
    public long available() {
        return Math.min(limit - used.get(), parent.available());
    }

    @Override
    public boolean isPooled() {
        return parent.isPooled();
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    public long peak() {
        return peak.get();
    }
}
