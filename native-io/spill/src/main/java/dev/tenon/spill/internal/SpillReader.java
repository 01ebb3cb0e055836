package dev.tenon.spill.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.platform.Libc;
import java.util.Queue;
import java.util.function.Function;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Reads blocks in place for one worker, through one window at a time, so that resident memory stays bounded. */
public final class SpillReader implements AutoCloseable {
    private final SpillStore store;
    private final Queue<Extent> unread;
    private final MemoryContext memory;
    private final Function<String, RuntimeException> damaged;

    private final BlockCodec codec = new BlockCodec();
    private @Nullable Block window;
    private @Nullable Extent extent;
    private long offset;

    SpillReader(SpillStore store, Queue<Extent> unread, MemoryContext memory) {
        this.store = store;
        this.unread = unread;
        this.memory = memory;
        this.damaged = store.space()::damaged;
    }

    /** Returns the address of the next block, checked, or 0 at the end. The block before it may be gone. */
    public long next() {
        if (window == null || offset == window.size()) {
            close();
            extent = unread.poll();
            if (extent == null) {
                return 0;
            }
            window = extent.file.map(extent, memory);
            // Pages that are not cached are then read while the window's first blocks are joined.
            Libc.adviseWillNeed(window.address(), window.size());

            offset = 0;
        }

        long block = window.address() + offset;
        long size = codec.decode(
                block, window.size() - offset, requireNonNull(extent).stampAt(offset), damaged);
        offset += size;
        store.read.add(size);
        return block;
    }

    @Override
    public void close() {
        CloseHelper.close(window);
        window = null;
    }
}
