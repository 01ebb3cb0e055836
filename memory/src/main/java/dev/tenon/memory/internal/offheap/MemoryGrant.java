package dev.tenon.memory.internal.offheap;

/**
 * What one join has taken from a shared budget: the bytes that it uses, or those that it reserved in advance (its
 * <em>promise</em>) if they are more. A join that stays within its promise cannot be failed by what other joins
 * allocate meanwhile. Thread-safe.
 */
public final class MemoryGrant implements MemoryGrantor {
    private final MemoryGrantor source;
    private long used;
    private long promised;

    MemoryGrant(MemoryGrantor source) {
        this.source = source;
    }

    /** Adds to the promise, if the source has that much. */
    public synchronized boolean tryPromise(long bytes) {
        return tryMoveTo(used, promised + bytes);
    }

    /** Makes sure that the promise exceeds what is in use by that much, if the source has it. */
    public synchronized boolean tryPromiseAhead(long bytes) {
        return tryMoveTo(used, Math.max(promised, used + bytes));
    }

    /** Returns what {@link #tryPromise} could get right now. */
    public synchronized long promisable() {
        return source.available() + held() - promised;
    }

    @Override
    public synchronized boolean tryAcquire(long bytes) {
        return tryMoveTo(used + bytes, promised);
    }

    @Override
    public synchronized void release(long bytes) {
        tryMoveTo(used - bytes, promised);
    }

    @Override
    public synchronized long available() {
        return source.available() + held() - used;
    }

    public synchronized void withdrawPromise() {
        tryMoveTo(used, 0);
    }

    private long held() {
        return Math.max(used, promised);
    }

    private boolean tryMoveTo(long newUsed, long newPromised) {
        long more = Math.max(newUsed, newPromised) - held();
        if (more > 0 && !source.tryAcquire(more)) {
            return false;
        }
        if (more < 0) {
            source.release(-more);
        }
        used = newUsed;
        promised = newPromised;
        return true;
    }

    @Override
    public boolean isPooled() {
        return source.isPooled();
    }
}
