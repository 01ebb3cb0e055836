package dev.tenon.memory.internal.offheap;

import dev.tenon.memory.MemoryPool;
import java.util.concurrent.atomic.AtomicLong;

/** Takes a budget's bytes from a program's {@link MemoryPool}. Thread-safe. */
public final class PoolGrantor implements MemoryGrantor {
    private final MemoryPool pool;
    private final AtomicLong granted = new AtomicLong();
    private volatile Runnable beforeRelease = () -> {};

    public PoolGrantor(MemoryPool pool) {
        this.pool = pool;
    }

    public long granted() {
        return granted.get();
    }

    /** Sets what runs when {@link #granted} has fallen, before the pool can give those bytes to others. */
    public void beforeRelease(Runnable action) {
        beforeRelease = action;
    }

    @Override
    public boolean tryAcquire(long bytes) {
        boolean acquired = bytes == 0 || pool.tryReserve(bytes);
        granted.addAndGet(acquired ? bytes : 0);
        return acquired;
    }

    @Override
    public void release(long bytes) {
        granted.addAndGet(-bytes);
        beforeRelease.run();
        try {
            pool.release(bytes);
        } catch (RuntimeException failed) {
            // The rest of the run's memory and its files still have to be freed.
            System.getLogger("dev.tenon")
                    .log(System.Logger.Level.WARNING, "The memory pool failed to take memory back", failed);
        }
    }

    @Override
    public long available() {
        return Math.max(0, pool.available());
    }

    @Override
    public boolean isPooled() {
        return true;
    }
}
