package dev.tenon.spill.internal;

import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.Libc;
import dev.tenon.memory.internal.text.Messages;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.CloseHelper;

/**
 * One worker's file, cut into {@link Extent}s. Each worker has its own because a file system lets only one thread
 * write to a file at a time. Only that worker writes; any thread may map an extent or give one back.
 */
final class SpillFile implements AutoCloseable {

    private final SpillSpace space;
    private final FileChannel channel;

    private final Map<Long, Deque<Extent>> freeByCapacity = new HashMap<>();
    private final BlockCodec codec = new BlockCodec();
    private Mappings mappings = new Mappings();
    private long end;
    private long diskBytes;
    private int generations;

    SpillFile(SpillSpace space) {
        this.space = space;
        try {
            String name =
                    "tenon-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".spill";
            this.channel = space.disk().create(space.folder().resolve(name));
        } catch (IOException refused) {
            throw space.failure("create", refused);
        }
    }

    /** Returns an empty extent: the one freed last, whose pages are the likeliest to be cached, or else a new one. */
    synchronized Extent take(long capacity) {
        Deque<Extent> free = freeByCapacity.get(capacity);
        Extent extent = free == null ? null : free.poll();
        if (extent == null) {
            extent = new Extent(this, end, capacity);
            end += capacity;
        }
        extent.usedBytes = 0;
        extent.generation = ++generations;

        return extent;
    }

    synchronized void giveBack(Extent extent) {
        freeByCapacity.computeIfAbsent(extent.capacity, _ -> new ArrayDeque<>()).push(extent);
    }

    void append(Extent extent, long block, long payloadBytes) {
        long size = BlockCodec.blockBytes(payloadBytes);
        long growth = Math.max(0, extent.usedBytes + size - extent.diskBytes);
        if (!space.cap().tryAcquire(growth)) {
            throw new TenonException("the join needs more than the spill limit of "
                    + Messages.bytes(space.cap().limit())
                    + "; raise that limit or the memory limit, or select fewer columns");
        }
        extent.diskBytes += growth;
        diskBytes += growth;
        codec.encode(block, payloadBytes, extent.stampAt(extent.usedBytes));
        write(Raw.slice(block, size), extent.position + extent.usedBytes);
        extent.usedBytes += size;
    }

    /** Maps what an extent holds, charged to the context. Closing the block releases it. */
    Block map(Extent extent, MemoryContext memory) {

        Mappings group;
        Arena arena;
        synchronized (this) {
            while ((arena = mappings.join()) == null) {
                mappings = new Mappings();
            }
            group = mappings;
        }
        Block window = null;
        try {
            long bytes = extent.usedBytes;
            long address = space.mapper()
                    .map(space.disk(), channel, extent.position, bytes, arena)
                    .address();
            Runnable release = () -> {
                Libc.dropPages(address, bytes);
                group.leave();
            };
            window = memory.adopt(address, bytes, release, "a window on a spill file");
            return window;
        } catch (IOException failed) {
            throw space.failure("map", failed);
        } finally {
            if (window == null) {
                group.leave();
            }
        }
    }

    @Override
    public synchronized void close() {
        mappings.seal();
        // The file has no name and no reader, so a failure to close it loses nothing.
        CloseHelper.quietClose(channel);
        space.cap().release(diskBytes);
        diskBytes = 0;
    }

    private void write(MemorySegment bytes, long position) {
        try {
            space.disk().write(channel, bytes.asByteBuffer(), position);
        } catch (IOException failed) {
            throw space.failure("write", failed);
        }
    }
}
