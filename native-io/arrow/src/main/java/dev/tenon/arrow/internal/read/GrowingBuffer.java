package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.internal.vector.NestedWriter;
import java.lang.foreign.MemorySegment;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Room for nested values. */
final class GrowingBuffer implements NestedWriter.Buffer, AutoCloseable {
    private static final int MIN_BYTES = 4 << 10;

    private final ArrowMemory allocator;
    private ArrowMemory.@Nullable Buffer held;

    GrowingBuffer(ArrowMemory allocator) {
        this.allocator = allocator;
    }

    @Override
    public MemorySegment extend(long bytes, long keptBytes) {
        ArrowMemory.Buffer larger = allocator.allocate(Math.max(bytes + keptBytes / 2, MIN_BYTES));
        if (held != null) {
            MemorySegment.copy(held.bytes(), 0, larger.bytes(), 0, keptBytes);
        }
        close();
        held = larger;
        return larger.bytes();
    }

    @Override
    public void close() {
        CloseHelper.close(held);
        held = null;
    }
}
