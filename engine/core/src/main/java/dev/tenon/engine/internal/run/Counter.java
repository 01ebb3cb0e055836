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
    RUNS_MERGED,
    ROWS_SPILLED,
    ROWS_READ_BACK,
    ROWS_OUT_BEFORE_OVERFLOW,
    ROWS_OUT_BEFORE_CLEANUP,
    ROWS_DISCARDED,
    PARTITIONS_FROZEN,
    PARTITIONS_REMAPPED,
    RIPPLES_JOINED,
    STALLS_USED
}
