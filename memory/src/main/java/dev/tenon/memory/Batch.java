package dev.tenon.memory;

/**
 * Some rows of a join's result. The engine reuses a batch: it is valid until the sink returns or the cursor moves on,
 * and reading it later throws or shows other rows.
 */
public interface Batch extends Rows {
    /** Returns {@link #rowCount()}, which for a batch always fits an {@code int}. */
    int size();
}
