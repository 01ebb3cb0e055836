package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.join.Run;
import dev.tenon.memory.internal.Block;
import dev.tenon.memory.internal.Slabs;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.spill.internal.BlockCodec;
import java.util.HashMap;
import java.util.Map;
import org.agrona.collections.LongArrayList;

/** Pages of one size that are used again once they have been written out. A larger row gets a page to itself. Thread-safe. */
final class PagePool implements AutoCloseable {
    private final Workspace workspace;
    private final long pageBytes;
    private final Slabs slabs;
    private final LongArrayList free = new LongArrayList();
    private final Map<Long, Block> oversized = new HashMap<>();
    private long carvedBytes;

    PagePool(Run run, long pageBytes) {
        this.workspace = run.workspace().child();
        this.pageBytes = pageBytes;
        this.slabs = new Slabs(workspace, "the buckets", run.sizes().slabBytes());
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
        carvedBytes += pageBytes;
        return slabs.take(pageBytes);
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
