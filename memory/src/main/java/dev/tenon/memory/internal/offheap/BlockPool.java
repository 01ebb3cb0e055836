package dev.tenon.memory.internal.offheap;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.platform.Housekeeper;
import dev.tenon.memory.internal.platform.Libc;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Keeps freed memory for the next join, since faulting a page in costs more than joining the rows on it. Memory in use
 * and memory kept together stay within the capacity, and what lies idle for ten seconds goes back to the system.
 * Thread-safe.
 */
public final class BlockPool implements AutoCloseable {
    public static final long HUGE_PAGE_BYTES = 2L << 20;

    /** The kernel maps whole pages, which are 16 or 64 KiB on some machines. */
    private static final long PAGE_BYTES = Math.max(4096, Libc.pageBytes());

    private static final Duration IDLE = Duration.ofSeconds(10);

    private final LongSupplier capacity;
    private final @Nullable Housekeeper housekeeper;
    private final BooleanSupplier refusal;
    private final TreeMap<Long, ArrayDeque<Region>> idleBySize = new TreeMap<>();
    private long heldBytes;
    private long takes;
    private boolean trimScheduled;
    private boolean closed;

    /** Makes a pool without a timer, which keeps up to its capacity until it is closed. */
    public BlockPool(long capacity) {
        this(() -> capacity, () -> false, null);
    }

    /** Every charge on a memory context of this pool first asks {@code refusal}, by which tests make it fail. */
    public BlockPool(LongSupplier capacity, BooleanSupplier refusal, @Nullable Housekeeper housekeeper) {
        this.refusal = refusal;
        this.capacity = capacity;
        this.housekeeper = housekeeper;
    }

    /** Frees the idle memory that a capacity which has fallen no longer covers. */
    public synchronized void trim() {
        trimTo(capacity.getAsLong());
    }

    /** Rounds a request up to its size class. Eight classes to a doubling waste at most an eighth. */
    public static long sizeClass(long bytes) {
        return sizeClass(bytes, PAGE_BYTES);
    }

    static long sizeClass(long bytes, long pageBytes) {
        return BitUtil.align(Math.max(bytes, 1), Math.max(pageBytes, Long.highestOneBit(bytes) / 8));
    }

    /** Returns the bytes held from the system, in use or idle. */
    public synchronized long heldBytes() {
        return heldBytes;
    }

    boolean refuses() {
        return refusal.getAsBoolean();
    }

    synchronized Region take(long bytes) {
        takes++;
        if (idleBySize.containsKey(bytes)) {
            return removeIdle(bytes);
        }
        trimTo(capacity.getAsLong() - bytes);
        Region region = Region.allocate(bytes);
        heldBytes += bytes;
        return region;
    }

    synchronized void give(Region region) {
        idleBySize.computeIfAbsent(region.bytes(), _ -> new ArrayDeque<>()).addLast(region);
        if (closed) {
            trimTo(0);
        } else if (housekeeper == null) {
            trim();
        } else if (!trimScheduled) {
            scheduleTrim();
        }
    }

    /** Frees idle memory now, and memory in use as it comes back. */
    @Override
    public synchronized void close() {
        closed = true;
        trimTo(0);
    }

    private void scheduleTrim() {
        trimScheduled = true;
        long takesThen = takes;
        requireNonNull(housekeeper).schedule(IDLE, () -> trimIfIdle(takesThen));
    }

    private synchronized void trimIfIdle(long takesThen) {
        trimScheduled = false;
        if (takes == takesThen) {
            trimTo(0);
        } else if (!idleBySize.isEmpty()) {
            scheduleTrim();
        }
    }

    private void trimTo(long bytes) {
        while (heldBytes > bytes && !idleBySize.isEmpty()) {
            Region region = removeIdle(idleBySize.lastKey());
            heldBytes -= region.bytes();
            region.release().run();
        }
    }

    private Region removeIdle(long bytes) {
        ArrayDeque<Region> regions = requireNonNull(idleBySize.get(bytes));
        if (regions.size() == 1) {
            idleBySize.remove(bytes);
        }
        return regions.removeLast();
    }
}
