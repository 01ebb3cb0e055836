package dev.tenon.engine.internal.context;

import dev.tenon.memory.internal.offheap.MemoryGrant;

/**
 * The memory that a join may fill with rows and tables. It starts small, and grows by reservations from the engine's budget,
 * so concurrent joins share the limit without knowing their sizes: one that is refused spills. Thread-safe.
 */
public final class OperatorMemory {
    private final Promise promise;
    private final long takenBytes;
    private final int ways;

    private static final class Promise {
        final MemoryGrant grant;
        final long planned;
        volatile long ceiling;
        volatile long bytes;

        /** A program's pool may not tell what it has. Once it has refused, nothing is planned on more than it has granted. */
        volatile boolean poolRefused;

        Promise(MemoryGrant grant, long bytes, long ceiling) {
            this.grant = grant;
            this.bytes = bytes;
            this.planned = ceiling;
            this.ceiling = ceiling;
        }

        synchronized boolean growTo(long wanted) {
            // An eighth more than was asked, so that a growing join does not come back for every batch.
            return wanted <= bytes
                    || (wanted <= ceiling && (tryTotal(Math.min(wanted + wanted / 8, ceiling)) || tryTotal(wanted)));
        }

        synchronized void limitTo(long most) {
            ceiling = Math.min(planned, most);
            if (bytes > ceiling) {
                tryTotal(ceiling);
            }
        }

        private boolean tryTotal(long total) {
            boolean promised = grant.tryPromise(total - bytes);
            if (promised) {
                bytes = total;
            }
            poolRefused = poolRefused || (!promised && grant.isPooled());
            return promised;
        }
    }

    /** Starts from a minimum that has been reserved already. */
    public OperatorMemory(TaskContext task) {
        this(
                new Promise(
                        task.memory().grant(),
                        task.memoryPlan().minOperatorBytes(),
                        task.memoryPlan().operatorBytes()),
                0,
                1);
    }

    private OperatorMemory(Promise promise, long takenBytes, int ways) {
        this.promise = promise;
        this.takenBytes = takenBytes;
        this.ways = ways;
    }

    /** Reserves that many bytes in all, or returns false. */
    public boolean tryReserve(long bytes) {
        long total = takenBytes + Math.min(bytes, promise.ceiling + 1) * ways;
        return total <= promise.bytes || promise.growTo(total);
    }

    /** Returns what it could grow to right now. */
    public long available() {
        long more = promise.poolRefused ? 0 : promise.grant.promisable();
        return Math.max(0, Math.min(promise.ceiling, promise.bytes + more) - takenBytes) / ways;
    }

    /** Reserves as much as it can, up to the bytes wanted, and returns that. */
    public long reserveUpTo(long wanted) {
        long bytes = Math.min(wanted, available());
        while (bytes > 0 && !tryReserve(bytes)) {
            bytes /= 2;
        }
        return bytes;
    }

    /** Sets how far the whole join's memory may grow, within its plan, and gives back what it has reserved beyond that. */
    public void limitTo(long bytes) {
        promise.limitTo(bytes);
    }

    /** Returns what is left beside that many bytes. */
    public OperatorMemory minus(long bytes) {
        return new OperatorMemory(promise, takenBytes + bytes * ways, ways);
    }

    /** Returns one of that many equal shares. */
    public OperatorMemory share(int shares) {
        return new OperatorMemory(promise, takenBytes, ways * shares);
    }
}
