package dev.tenon.engine;

/** How a join brings its rows together. All give the same rows, and spill if they must. Later releases may add algorithms. */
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
    RADIX,
    /** Keeps as many buckets in memory as fit, and spills the others. If all fit, it is the planner's join in memory. */
    HYBRID,
    /** Spills both inputs in buckets, unless they are distributed already, and joins those, small ones together. */
    GRACE,
    /** Keeps what fits, spills the rest as one file a side, and repeats on that. */
    SIMPLE,
    /** Sorts both inputs into runs on disk, and merges them. */
    SORT_MERGE,
    /** Symmetric hashing. On overflow one side of a bucket is still probed, and the rest is joined from disk at the end. */
    HASH_RIPPLE,
    /** Symmetric hashing. On overflow each new memory-full meets all earlier rows, so its I/O grows with the square. */
    BLOCK_RIPPLE,
    /** Symmetric hashing. On overflow a partition is joined whenever it has grown by a factor: the most rows soonest. */
    PR_JOIN,
    /** Symmetric hashing that turns into the Hybrid join on overflow: early rows at the least cost in total time. */
    EARLY_HASH,
    /** Sorts one side's rows by key and value, and searches them. As-of, range, first-match and keyless joins always run so. */
    SORTED_INDEX
}
