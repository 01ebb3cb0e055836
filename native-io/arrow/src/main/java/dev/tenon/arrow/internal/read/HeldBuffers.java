package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowAccess;
import dev.tenon.arrow.internal.ArrowMemory;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.apache.arrow.memory.ArrowBuf;

/** Keeps buffers alive until it is closed, after which it can be used again. For one thread at a time. */
final class HeldBuffers implements AutoCloseable {
    private static final MemorySegment NOTHING = MemorySegment.ofArray(new byte[0]);

    private final ArrowMemory allocator;
    private final List<AutoCloseable> held = new ArrayList<>();

    HeldBuffers(ArrowMemory allocator) {
        this.allocator = allocator;
    }

    /** Returns bytes that hold garbage. */
    MemorySegment allocate(long bytes) {
        if (bytes == 0) {
            return NOTHING;
        }
        ArrowMemory.Buffer buffer = allocator.allocate(bytes);
        held.add(buffer);
        return buffer.bytes().asSlice(0, bytes);
    }

    MemorySegment retain(ArrowBuf buffer) {
        buffer.getReferenceManager().retain();
        held.add(buffer);
        return ArrowAccess.view(buffer);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(held);
        held.clear();
    }
}
