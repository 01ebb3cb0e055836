package dev.tenon.engine;

import dev.tenon.memory.Schema;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Aggregates that can be estimated while they are computed: an {@link Aggregation}, or a {@link Query} whose result is groups.
 * The largest table or file is read in random blocks, so the intervals hold whatever the order of its rows. Where no sample is
 * valid, the snapshots give running totals, and say why.
 *
 * <p>The settings here bear only on {@link #run}.
 */
public sealed interface Estimable<T extends Estimable<T>> permits Aggregation, Query {
    /** Sets how often an interval should hold the exact value: above 0 and below 1. The default is 0.95. */
    T confidence(double confidence);

    /**
     * Makes the intervals about twice as wide, so that the confidence is that of a value's intervals holding in
     * <em>all</em> snapshots of a run. One may then stop for any reason, also for liking the value.
     */
    T anytime();

    /**
     * Stops once every interval is within this share of its estimate, such as 0.01 for 1%. Groups with less than 2% of
     * the rows are not waited for while they have no interval.
     */
    T untilError(double share);

    /** Stops after this long, not counting {@linkplain JoinMonitor#pause pauses}. */
    T untilTime(Duration time);

    /** Stops once this share of the largest input has been read: above 0, and at most 1. */
    T untilRead(double share);

    /**
     * Vouches that an input which cannot be sampled, such as a pipe, has its rows in random order. The other inputs are
     * read whole first; of several streams, the first is sampled. Without a size, counts and sums are not estimated.
     *
     * @param rows the rows of that input, or -1 if unknown
     */
    T randomOrder(long rows);

    /** Sets how many of the largest groups a snapshot holds until it is exact. The default is 1,000. With more, snapshots come less often. */
    T maxGroups(int groups);

    /** Computes the exact answer by the fastest plan, with no estimates and no regard to the rules for stopping. */
    Snapshot exact();

    /** As {@link #run(Consumer)}, with no listener. */
    Snapshot run();

    /**
     * Runs until the answer is exact, a rule is met or {@link JoinMonitor#stop} is called, and returns the last snapshot.
     * It throws as a {@link Join}'s methods do.
     *
     * @param listener gets every snapshot, the last too, one at a time but on any thread. The run waits for it.
     */
    Snapshot run(Consumer<? super Snapshot> listener);

    /** Returns the {@linkplain Snapshot#valueNames names} that snapshots will have. It reads no row, and refuses what {@link #run} would. */
    List<String> valueNames();

    /** Returns the columns of the exact groups. */
    Schema schema();

    /** As {@link Join#explain}, for the exact groups. */
    JoinPlan explain();
}
