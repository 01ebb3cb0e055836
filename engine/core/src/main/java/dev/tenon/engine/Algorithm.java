package dev.tenon.engine;

/** How a join brings its rows together. All give the same rows. Later releases may add algorithms. */
public enum Algorithm {
    /** The planner chooses. */
    AUTO,
    /** No partitioning: all workers build one table, without locks. */
    SHARED_TABLE,
    /** All workers append to one set of partitions, under latches. */
    SHARED_PARTITIONS,
    /** Each worker fills partitions of its own, which are then consolidated. */
    PRIVATE_PARTITIONS,
    /** Histogram, prefix sum and scatter, in as many passes as the cache and TLB ask for. */
    RADIX
}
