package dev.tenon.arrow.internal.write;

import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;

/** Takes the batches of one result. Writers hold its lock while they call {@link #accept}. */
interface Receiver extends AutoCloseable {
    /** Returns where the batches' memory comes from. */
    BufferAllocator allocator();

    void accept(VectorSchemaRoot batch);

    /** Tells whether rows should not wait for a batch to fill. */
    default boolean isLive() {
        return false;
    }

    default void commit() {}

    @Override
    default void close() {}
}
