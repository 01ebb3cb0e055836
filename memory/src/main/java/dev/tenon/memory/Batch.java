package dev.tenon.memory;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a join's result. The engine reuses a batch: it is valid until the sink returns or the cursor moves on,
 * and reading it later throws or shows other rows.
 */
public interface Batch extends Rows {
    /** Returns {@link #rowCount()}, which for a batch always fits an {@code int}. */
    int size();

    /** Returns a column as read-only segments in the layout of its {@link DataType}. They are valid as long as the batch. In Tenon's batches, offsets have 32 bits and start at 0. */
    default Column column(int column) {
        List<@Nullable Object> values = new ArrayList<>();
        for (int row = 0; row < size(); row++) {
            values.add(get(column, row));
        }
        return Column.ofValues(schema().field(column).type(), values);
    }

    /** Copies what {@link #getLong} reads into an array, from an offset on. */
    default void copyTo(int column, long[] target, int offset) {
        Objects.checkFromIndexSize(offset, size(), target.length);
        for (int row = 0; row < size(); row++) {
            target[offset + row] = getLong(column, row);
        }
    }

    /** As for longs. A value that an {@code int} cannot hold is an {@link ArithmeticException}. */
    default void copyTo(int column, int[] target, int offset) {
        Objects.checkFromIndexSize(offset, size(), target.length);
        for (int row = 0; row < size(); row++) {
            target[offset + row] = Math.toIntExact(getLong(column, row));
        }
    }

    /** Copies what {@link #getDouble} reads. */
    default void copyTo(int column, double[] target, int offset) {
        Objects.checkFromIndexSize(offset, size(), target.length);
        for (int row = 0; row < size(); row++) {
            target[offset + row] = getDouble(column, row);
        }
    }

    /** Copies whether each row is null. */
    default void copyNulls(int column, boolean[] target, int offset) {
        Objects.checkFromIndexSize(offset, size(), target.length);
        for (int row = 0; row < size(); row++) {
            target[offset + row] = isNull(column, row);
        }
    }
}
