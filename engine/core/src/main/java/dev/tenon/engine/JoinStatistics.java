package dev.tenon.engine;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a run has done so far. The figures are live, and final once the run has ended. Only Tenon implements this. */
public interface JoinStatistics {
    JoinPlan plan();

    /** Returns the rows of the result, also where they were only counted or summed. */
    long rowsOut();

    /** Returns the time from the start to the first row, if there has been one. */
    Optional<Duration> firstRow();

    Duration elapsed();

    /** Returns the most working memory that the run held at once. Inputs and a result table do not count. */
    long peakMemoryBytes();

    long spillBytesWritten();

    /** Returns the bytes read back from disk. Some may be read more than once, and some never. */
    long spillBytesRead();

    /** Returns the wall time of each finished phase, in order. The phases' names may change. */
    Map<String, Duration> phases();

    /** Returns counts of events and of nanoseconds by name. Those other than {@code left_rows}, {@code right_rows} and {@code rows_out} may change. */
    Map<String, Long> counters();

    /** Returns what the run found reason to warn of, such as cells that may have been misread. Each is safe to print. */
    default List<String> warnings() {
        return List.of();
    }
}
