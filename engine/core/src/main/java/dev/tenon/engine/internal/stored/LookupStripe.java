package dev.tenon.engine.internal.stored;

import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What some of a prepared table's lookups share: a hold on the table, and a buffer for their keys. There are several, so that
 * threads seldom write the same cache line. Thread-safe.
 */
final class LookupStripe {
    final Lifetime lifetime;
    private final MemoryContext memory;
    private final AtomicReference<@Nullable ScratchBuffer> spare = new AtomicReference<>();

    /** The table lives until the stripe has ended and its last call has left. */
    LookupStripe(Lifetime table, MemoryContext memory) {
        table.enter();
        this.lifetime = new Lifetime(table::leave);
        this.memory = memory;
    }

    ScratchBuffer takeBuffer() {
        ScratchBuffer kept = spare.getAndSet(null);
        return kept != null ? kept : new ScratchBuffer(memory, "the keys of a lookup");
    }

    void giveBack(ScratchBuffer buffer) {
        if (!spare.compareAndSet(null, buffer)) {
            buffer.close();
        }
    }
}
