package dev.tenon.memory;

/**
 * A program's own account of memory, which Tenon charges before it allocates. A refusal makes a join spill; if what is refused
 * cannot spill, the join throws {@link MemoryLimitException}. Calls come from any thread, and must not wait for a join.
 */
public interface MemoryPool {
    /** Grants all of these bytes, or none. */
    boolean tryReserve(long bytes);

    /** Takes back bytes that it granted, though not always in the same pieces. */
    void release(long bytes);

    /** Returns about what could be granted now, if the pool can tell. Joins then size their buffers by it. */
    default long available() {
        return Long.MAX_VALUE;
    }
}
