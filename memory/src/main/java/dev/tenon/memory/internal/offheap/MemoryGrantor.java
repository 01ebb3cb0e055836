package dev.tenon.memory.internal.offheap;

/** Where a {@link MemoryBudget} gets its bytes: a larger budget, or a host's own accounting. Thread-safe. */
public interface MemoryGrantor {
    /** Grants whatever is asked. */
    MemoryGrantor UNLIMITED = new MemoryGrantor() {
        @Override
        public boolean tryAcquire(long bytes) {
            return true;
        }

        @Override
        public void release(long bytes) {}

        @Override
        public long available() {
            return Long.MAX_VALUE;
        }
    };

    boolean tryAcquire(long bytes);

    void release(long bytes);

    /** Returns what a request could get right now; other threads may take it first. */
    long available();

    /** Tells whether a program's pool has the last word. */
    default boolean isPooled() {
        return false;
    }
}
