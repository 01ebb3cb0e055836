package dev.tenon.engine.internal.rows;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.SlabAllocator;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One side's stored rows: a list of {@link Page}s for each partition. In one phase workers add pages, and in later
 * ones they take or walk them; both are lock-free.
 */
public final class Partitions implements AutoCloseable {
    private final RowLayout layout;
    private final MemoryContext memory;
    private final long slabBytes;
    private final AtomicLongArray firstPages;
    private final AtomicLongArray untakenPages;
    private final AtomicLongArray rows;
    private final AtomicLong addedRows = new AtomicLong();
    private final AtomicLong addedBytes = new AtomicLong();
    private final AtomicLong heldBytes = new AtomicLong();
    private final AtomicInteger allocators = new AtomicInteger();

    public Partitions(RowLayout layout, int count, MemoryContext parent, long slabBytes) {
        this.layout = layout;
        this.memory = parent.child();
        this.slabBytes = slabBytes;
        memory.reserve(3L * Long.BYTES * count, "the lists of partitions");
        this.firstPages = new AtomicLongArray(count);
        this.untakenPages = new AtomicLongArray(count);
        this.rows = new AtomicLongArray(count);
    }

    public RowLayout layout() {
        return layout;
    }

    public int count() {
        return rows.length();
    }

    public long rows(int partition) {
        return rows.get(partition);
    }

    public long totalRows() {
        return IntStream.range(0, count()).mapToLong(rows::get).sum();
    }

    /** Counts rows that a partitioner has taken, and may still hold back. */
    public void countAdded(long rowCount, long bytes) {
        addedRows.addAndGet(rowCount);
        addedBytes.addAndGet(bytes);
    }

    public long addedRows() {
        return addedRows.get();
    }

    /** Returns the bytes of those rows, or of their pages if these waste more than a slab for each worker. */
    public long addedBytes() {
        return Math.max(addedBytes.get(), heldBytes.get() - allocators.get() * slabBytes);
    }

    /** Makes a list of pages that lives elsewhere the whole of a partition. */
    public void adopt(int partition, long firstPage, long rowCount) {
        firstPages.set(partition, firstPage);
        rows.set(partition, rowCount);
    }

    /** Offers every page to {@link #take}, again if need be. Called between phases. */
    public Partitions rewind() {
        for (int partition = 0; partition < count(); partition++) {
            untakenPages.setPlain(partition, firstPages.getPlain(partition));
        }
        return this;
    }

    /** Returns the pages of the first partition, in the order of a key of each. */
    public long[] pagesBy(LongUnaryOperator key) {
        record Keyed(long page, long key) {}
        return LongStream.iterate(firstPage(0), page -> page != 0, Page::next)
                .mapToObj(page -> new Keyed(page, key.applyAsLong(page)))
                .sorted(Comparator.comparingLong(Keyed::key))
                .mapToLong(Keyed::page)
                .toArray();
    }

    public boolean hasUntaken(int partition) {
        return untakenPages.get(partition) != 0;
    }

    /**
     * Returns a page that no other worker gets, or 0. No page is added meanwhile, so the compare-and-swap has no ABA
     * problem.
     */
    public long take(int partition) {
        long page;
        do {
            page = untakenPages.get(partition);
        } while (page != 0 && !untakenPages.compareAndSet(partition, page, Page.next(page)));
        return page;
    }

    public long firstPage(int partition) {
        return firstPages.get(partition);
    }

    /** Adds a worker's own list of pages. */
    public void splice(int partition, long firstPage, long lastPage, long rowCount) {
        Page.link(lastPage, firstPages.getAndSet(partition, firstPage));
        rows.addAndGet(partition, rowCount);
    }

    /** Returns a source of memory, for one worker, that lives as long as these partitions. */
    public LongUnaryOperator allocator() {
        allocators.incrementAndGet();
        SlabAllocator slabs = new SlabAllocator(memory, "the stored rows", slabBytes);
        return bytes -> {
            long before = slabs.heldBytes();
            // A string at the very end may be read a word at a time.
            long address = slabs.take(bytes + (layout.isVariable() ? Long.BYTES : 0));
            if (slabs.heldBytes() != before) {
                heldBytes.addAndGet(slabs.heldBytes() - before);
            }
            return address;
        };
    }

    public MemoryContext memory() {
        return memory;
    }

    @Override
    public void close() {
        memory.close();
    }
}
