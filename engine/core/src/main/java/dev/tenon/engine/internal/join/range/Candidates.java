package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.rows.KeyedRows;
import org.jspecify.annotations.Nullable;

/** The build rows that one {@link Search} finds for a probe batch, a batch of pairs at a time. For one worker. */
sealed interface Candidates permits IndexCursors, UniqueLookup {
    /** Starts on a batch. It passes over the rows that have a match in {@code settled}, if that is given. */
    void start(KeyedRows batch, long @Nullable [] settled);

    boolean hasMore();

    /** Returns the first probe row that may have more candidates. There has to be one. */
    int firstOpenRow();

    /** Lists the next candidates. Unless the search has an end, those are one probe row's after another, from the most preferred on. */
    void listAll(CandidatePairs into);

    /** Lists the next few candidates of every probe row that has any. If the search links ranks, it lists each row's best and does not move on. */
    void listSomeOfEach(CandidatePairs into);

    /** Gives up the rows that have a match in the array, after {@link #listSomeOfEach}. */
    void close(long[] matches);

    /** Gives up all rows. */
    void clear();
}
