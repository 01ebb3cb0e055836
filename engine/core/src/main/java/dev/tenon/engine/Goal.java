package dev.tenon.engine;

/** What the planner aims for when it chooses the algorithm. */
public enum Goal {
    /** First rows if the limit is small or both inputs are streams, and otherwise total time. */
    AUTO,
    /** Rows from the first batches on, at some cost in total time and memory. */
    FIRST_ROWS,
    /** The last row as soon as possible. */
    TOTAL_TIME
}
