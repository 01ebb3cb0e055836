package dev.tenon.engine;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Rows;
import org.jspecify.annotations.Nullable;

/**
 * Finds a few keys at a time in a {@link PreparedTable}, with no planning and, once its arrays have grown, no garbage. It belongs to
 * one thread at a time, holds only heap memory, and needs no closing. Only Tenon implements this.
 *
 * {@snippet :
 * Batch found = lookup.add(17).add(42).find();
 * for (int row = 0; row < found.size(); row++) {
 *     prices[lookup.keyOf(row)] = found.getLong(0, row);
 * }
 * }
 *
 * <p>A key of several columns takes one call of {@code add} for each, in the order in which they were prepared. A value of the wrong
 * class is an {@link IllegalArgumentException}, which drops the keys that have been added.
 */
public interface Lookup {
    Lookup add(long value);

    Lookup add(double value);

    Lookup add(@Nullable CharSequence value);

    /** Takes any class that {@link Rows#get(int, long, Class)} gives, though not without garbage. Null matches nothing. */
    Lookup add(@Nullable Object value);

    /**
     * Returns the rows of the keys that have been added since the last call, in the order of the keys. The batch may be empty, and
     * is valid until the next call.
     *
     * @throws IllegalStateException if the table is closed
     */
    Batch find();

    /** Returns which key, counted from 0, a row of the last batch belongs to. */
    int keyOf(int row);
}
