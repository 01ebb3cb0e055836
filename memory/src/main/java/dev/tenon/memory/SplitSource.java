package dev.tenon.memory;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A program's own input, in <em>splits</em> that a join's workers read side by side. Each run reads each split at most once, and
 * tells it which columns and rows it wants. Any number of runs may read the source at a time.
 */
public interface SplitSource extends Source {
    /** Returns how many splits there are. A run asks once. Several for each worker keep them evenly busy. */
    int splitCount();

    /** Starts on a split, numbered from 0. Workers call it at the same time. */
    Reader open(int split, Request request);

    /** Returns the rows to expect in all splits, as a hint for the planner, or -1 when unknown. */
    default long estimatedRows() {
        return -1;
    }

    /** What a run wants of a split. Only Tenon implements this. */
    interface Request {
        /** Returns the columns to read: one at least. */
        Schema columns();

        /**
         * Returns ranges that every wanted row lies in, by the run's conditions and by the keys that the other side has turned out to
         * hold. A reader may skip rows outside any of them. It need not, since the run tests every row.
         */
        List<Range> ranges();
    }

    /**
     * The values of a column from {@code min} to {@code max}, both included, and never null. A bound is of the class that
     * {@link Rows#get} gives, or null where there is none. Text is ordered by its UTF-8 bytes, and NaN is the greatest number.
     */
    record Range(
            String column, @Nullable Object min, @Nullable Object max) {}

    /** Reads one split. Calls come one at a time, though not always from the same thread. */
    interface Reader extends AutoCloseable {
        /**
         * Returns the next rows, with the requested columns by name and any others, or null at the end. The run has finished with a
         * batch before it asks for the next. A run that ends early interrupts a call in progress, and waits for it.
         */
        @Nullable
        Table next();

        /** Ends a call to {@link #next} that an interrupt cannot. It is called from another thread, and should not wait. */
        default void cancel() {}

        /** Called once, however the run ends. */
        @Override
        default void close() {}
    }
}
