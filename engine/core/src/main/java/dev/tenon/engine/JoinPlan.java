package dev.tenon.engine;

import dev.tenon.hashing.TableKind;

/** How a join runs. {@code toString} explains it for people, in words that may change. Only Tenon implements this. */
public interface JoinPlan {
    /** Returns the algorithm, which is never {@link Algorithm#AUTO}. */
    Algorithm algorithm();

    /** Returns the kind of table, which is never {@link TableKind#AUTO}. */
    TableKind table();

    /** Tells whether the tables hold the left input, and the right one probes them. */
    boolean buildsLeft();

    /** Returns the base-2 logarithm of the number of partitions. */
    int radixBits();

    /** Returns how often each row is partitioned. */
    int passes();

    int workers();
}
