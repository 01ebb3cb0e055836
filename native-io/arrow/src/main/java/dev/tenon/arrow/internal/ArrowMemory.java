package dev.tenon.arrow.internal;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.platform.JdkModules;
import java.lang.foreign.MemorySegment;
import org.agrona.BitUtil;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;

/** An allocator whose peak counts against a join's limit. Thread-safe. */
public final class ArrowMemory implements AllocationListener, AutoCloseable {
    /** Reservations are few if they come in steps. */
    private static final long STEP_BYTES = 64 << 10;

    private final BufferAllocator allocator;
    private final MemoryContext memory;
    private long held;
    private long charged;

    public ArrowMemory(MemoryContext join) {
        requireAccess();
        this.memory = join.child();
        // Arrow's own policy rounds up to a power of two.
        this.allocator = new RootAllocator(this, Long.MAX_VALUE, size -> BitUtil.align(size, Long.BYTES));
    }

    /** Returns a buffer's bytes. The segment must not outlive the buffer. */
    @SuppressWarnings("restricted")
    public static MemorySegment view(ArrowBuf buffer) {
        return MemorySegment.ofAddress(buffer.memoryAddress()).reinterpret(buffer.capacity());
    }

    /** Without this, Arrow fails in a class initialiser. */
    public static void requireAccess() {
        Module arrow = ArrowBuf.class.getModule();
        if (!JdkModules.tryToOpen("java.nio", arrow)) {
            throw new InvalidJoinException(
                    "Arrow needs access to the JDK's buffers; start Java with --add-opens java.base/java.nio="
                            + JdkModules.flagTarget(arrow));
        }
    }

    public BufferAllocator allocator() {
        return allocator;
    }

    @Override
    public synchronized void onPreAllocation(long size) {
        long missing = Math.min(size, Long.MAX_VALUE / 4) + held - charged;
        if (missing > 0) {
            long step = Math.max(missing, STEP_BYTES);
            memory.reserve(step, "an Arrow batch");
            charged += step;
        }
    }

    @Override
    public synchronized void onAllocation(long size) {
        held += size;
    }

    @Override
    public synchronized void onRelease(long size) {
        held -= size;
    }

    @Override
    public void close() {
        try {
            allocator.close();
        } finally {
            memory.close();
        }
    }
}
