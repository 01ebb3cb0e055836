package dev.tenon.engine;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Schema;

/** A result that its consumer pulls. The join runs only a few batches ahead. Only Tenon implements this. */
public interface Cursor extends AutoCloseable {
    Schema schema();

    /** Moves to the next batch, which is never empty, or returns false at the end. The batch before it expires. */
    boolean next();

    Batch batch();

    /** Stops the join if it is still running, and frees its memory. Any thread may call it. */
    @Override
    void close();
}
