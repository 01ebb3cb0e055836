package dev.tenon.engine;

import dev.tenon.memory.Batch;
import dev.tenon.memory.BatchCursor;
import dev.tenon.memory.Schema;

/** A result that its consumer pulls. The join runs only a few batches ahead. Only Tenon implements this. */
public interface Cursor extends BatchCursor, AutoCloseable {
    @Override
    Schema schema();

    @Override
    boolean next();

    @Override
    Batch batch();

    /** Stops the join if it is still running, and frees its memory. Any thread may call it. */
    @Override
    void close();
}
