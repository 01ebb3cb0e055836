package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.join.Run;
import dev.tenon.memory.internal.Block;
import dev.tenon.memory.internal.Slabs;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.spill.internal.BlockCodec;
import java.util.HashMap;
import java.util.Map;
import org.agrona.BitUtil;
import org.agrona.collections.LongArrayList;

/** Pages of one size that are used again once they have been written out. A larger row gets a page to itself. Thread-safe. */
final class PagePool implements AutoCloseable {
    /** Buckets fill at the same pace, so pages a power of two apart would all be written in the same few cache sets. */
    private static final long STAGGER_BYTES = 5L * BitUtil.CACHE_LINE_LENGTH;

    private final Workspace workspace;
    private final long pageBytes;
    private final Slabs slabs;
    private final LongArrayList free = new LongArrayList();
    private final Map<Long, Block> oversized = new HashMap<>();
    private long carvedBytes;

    PagePool(Run run, long pageBytes) {
        this.workspace = run.workspace().child();
        this.pageBytes = pageBytes;
        // One set of slabs for all workers can be larger than theirs, and so lie on huge pages sooner.
        this.slabs = new Slabs(
                workspace,
                "the buckets",
                Math.min(run.sizes().workers(), 2) * 2L * run.sizes().slabBytes());
    }

    /** Returns the size of the page that a first row of this size needs. */
    long bytesFor(long rowBytes) {
        return Math.max(pageBytes, BlockCodec.blockBytes(rowBytes));
    }

    synchronized long take(long bytes) {
        if (bytes > pageBytes) {
            Block block = workspace.allocate(bytes, "a long row");
            oversized.put(block.address(), block);
            return block.address();
        }
        if (!free.isEmpty()) {
            return free.removeAt(free.size() - 1);
        }
        carvedBytes += pageBytes + STAGGER_BYTES;
        return slabs.take(pageBytes + STAGGER_BYTES);
    }

    synchronized void give(long page) {
        Block block = oversized.isEmpty() ? null : oversized.remove(page);
        if (block != null) {
            block.close();
        } else {
            free.addLong(page);
        }
    }

    /** Returns the bytes of all pages of the usual size. They stay in the pool, in use or not. */
    synchronized long carvedBytes() {
        return carvedBytes;
    }

    @Override
    public void close() {
        workspace.close();
    }
}
