package dev.tenon.engine;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What an {@link Aggregation} or a {@link Query} knew at one moment. It is immutable. Only Tenon implements this. */
public interface Snapshot {
    /** The joined rows that agree in all grouping columns. Without such columns there is always just one group. */
    interface Group {
        /** Returns the values of the grouping columns, as {@link dev.tenon.memory.Rows#get} gives them. */
        List<@Nullable Object> key();

        /** Returns how many of its joined rows have been seen. */
        long rows();

        /** Returns a value for each aggregate, in their order. */
        List<Estimate> values();
    }

    /**
     * A table, file or stream.
     *
     * @param shareRead the share of it that the snapshot rests on, or NaN if its size is unknown
     */
    record Input(String name, double shareRead) {}

    /** Returns the time since the start, without {@linkplain JoinMonitor#pause pauses}. */
    Duration elapsed();

    /** Returns the inputs in the order in which they were written. */
    List<Input> inputs();

    /** Returns the share of a join's left input that the snapshot rests on, or NaN if its size is unknown. For a query, see {@link #inputs}. */
    double leftShareRead();

    double rightShareRead();

    /** Tells whether all inputs have been joined in full. */
    boolean isExact();

    /** Tells whether no snapshot follows, because this one is exact or the run was stopped. */
    boolean isLast();

    List<String> keyNames();

    List<String> valueNames();

    /** Returns the groups in the {@linkplain Aggregation#orderBy order that was set}, or else in that of their keys. Unless it is exact, a snapshot holds only the {@linkplain Estimable#maxGroups largest}. */
    List<Group> groups();

    /** Returns this snapshot with only some of its groups, so that a long history of snapshots takes little memory. */
    Snapshot filter(Predicate<? super Group> kept);

    /** Tells whether groups have been seen that it does not hold. */
    boolean omitsGroups();

    /** Says, for people, why the values are running totals over the rows so far, if they are not estimates. */
    Optional<String> whyNoEstimates();

    double confidence();

    /** Returns this snapshot with its intervals at another confidence, above 0 and below 1. */
    Snapshot atConfidence(double confidence);

    /** Tells whether its intervals are those of {@link Estimable#anytime}. */
    boolean isAnytime();

    /** Returns this snapshot with the intervals of {@link Estimable#anytime}, or with those for one moment. */
    Snapshot asAnytime(boolean anytime);
}
