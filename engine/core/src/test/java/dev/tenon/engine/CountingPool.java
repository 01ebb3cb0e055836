package dev.tenon.engine;

import dev.tenon.memory.MemoryPool;

/** A program's pool that does not tell what it has left. */
final class CountingPool implements MemoryPool {
    volatile long limit;
    volatile long used;

    CountingPool(long limit) {
        this.limit = limit;
    }

    @Override
    public synchronized boolean tryReserve(long bytes) {
        boolean fits = bytes <= limit - used;
        used = used + (fits ? bytes : 0);
        return fits;
    }

    @Override
    public synchronized void release(long bytes) {
        used = used - bytes;
    }
}
