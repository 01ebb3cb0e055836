package dev.tenon.engine.internal.run;

/** The events that a join's statistics count. Their names, in lower case, are part of the API. */
public enum Counter {
    LEFT_ROWS,
    RIGHT_ROWS,
    ROWS_OUT,
    TABLES_BUILT,
    TABLES_REBUILT,
    PROBE_ROUNDS,
    PARTITIONS_STOLEN,
    LATCHES_TAKEN,
    LISTS_CONSOLIDATED,
    HISTOGRAMS,
    ROWS_FILTERED,
    SPILL_LEVELS,
    BUCKETS_SPILLED,
    PAIRS_JOINED,
    ROLES_SWAPPED,
    BLOCKS_JOINED,
    RUNS_SORTED,
    RUNS_MERGED
}
