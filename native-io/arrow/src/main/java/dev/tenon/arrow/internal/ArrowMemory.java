package dev.tenon.arrow.internal;

import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Region;
import dev.tenon.memory.internal.text.Messages;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.agrona.BitUtil;

/**
 * Allocates buffers of any size whose peak counts against a join's limit. Unlike the join's own memory, they last until they are
 * closed, so a call that outlives the join can go on using them. Thread-safe.
 */
public final class ArrowMemory implements AutoCloseable {
    /** Reservations are few if they come in steps. */
    private static final long STEP_BYTES = 64 << 10;

    private final MemoryContext memory;
    private final Set<Buffer> open = new HashSet<>();
    private long held;
    private long charged;

    public ArrowMemory(MemoryContext join) {
        this.memory = join.child();
    }

    /** Returns at least that many bytes, which hold garbage. */
    public synchronized Buffer allocate(long wanted) {
        long bytes = BitUtil.align(Math.clamp(wanted, 1, Long.MAX_VALUE / 4), Long.BYTES);
        if (held + bytes > charged) {
            long step = Math.max(held + bytes - charged, STEP_BYTES);
            memory.reserve(step, "an Arrow batch");
            charged += step;
        }
        Buffer buffer;
        try {
            buffer = new Buffer(Region.unpaged(bytes));
        } catch (OutOfMemoryError refused) {
            throw new MemoryLimitException("the system refused " + Messages.bytes(bytes)
                    + " for an Arrow batch; free some memory, or write smaller batches");
        }
        open.add(buffer);
        held += bytes;
        return buffer;
    }

    @Override
    public synchronized void close() {
        List.copyOf(open).forEach(Buffer::close);
        memory.close();
    }

    public final class Buffer implements AutoCloseable {
        private final Region region;

        private Buffer(Region region) {
            this.region = region;
        }

        /** The segment must not outlive the buffer. */
        @SuppressWarnings("restricted")
        public MemorySegment bytes() {
            return MemorySegment.ofAddress(region.address()).reinterpret(region.bytes());
        }

        @Override
        public void close() {
            synchronized (ArrowMemory.this) {
                if (open.remove(this)) {
                    held -= region.bytes();
                    region.release().run();
                }
            }
        }
    }
}
