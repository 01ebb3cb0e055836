package dev.tenon.engine.internal.join.spilling;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.PagePool;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.memory.internal.offheap.BlockPool;
import java.util.Arrays;
import org.agrona.collections.LongArrayList;

/**
 * One side's full pages, by bucket. A bucket is resident until the resident ones outgrow the memory; then the largest is
 * evicted, so no size has to be known in advance. Pages of evicted buckets wait in a queue, the outbox, for any worker to write
 * them. Thread-safe, with one lock taken for each page.
 */
final class Buckets {
    private final OperatorContext context;
    private final PagePool pool;
    private final SpilledRows[] spilled;
    private final boolean[] resident;
    private final long[] newestPages;
    private final long[] rows;
    private final long[] heldBytes;

    /** The part of the held bytes that is in pages for single long rows, which the pool allocates on top of its own. */
    private final long[] oversizedBytes;

    private final long openBytes;

    /** Pages whose link holds their bucket. */
    private final LongArrayList outbox = new LongArrayList();

    private volatile boolean hasOutgoing;
    private long residentRows;
    private long residentBytes;
    private long residentOversizedBytes;

    /** Several buckets may spill to the same rows. The buckets and their hash table may fill the context's operator memory. */
    Buckets(OperatorContext context, PagePool pool, SpilledRows[] spilled, boolean startResident) {
        this.context = context;
        this.pool = pool;
        this.spilled = spilled;
        this.resident = new boolean[spilled.length];
        this.newestPages = new long[spilled.length];
        this.rows = new long[spilled.length];
        this.heldBytes = new long[spilled.length];
        this.oversizedBytes = new long[spilled.length];
        this.openBytes = pool.bytesFor(0) * spilled.length * context.workers();
        Arrays.fill(resident, startResident);
    }

    PagePool pool() {
        return pool;
    }

    RowLayout layout() {
        return spilled[0].layout();
    }

    /** Returns which buckets are in memory. Called between phases. */
    synchronized boolean[] residency() {
        return resident.clone();
    }

    /** Takes a page whose rows have all been written. */
    synchronized void file(int bucket, long page, long pageRows) {
        if (!resident[bucket]) {
            spilled[bucket].count(pageRows, 0);
            send(bucket, page);
            return;
        }
        long bytes = pool.bytesFor(Page.usedBytes(page));
        if (bytes > pool.bytesFor(0)) {
            bytes = BlockPool.sizeClass(bytes);
            oversizedBytes[bucket] += bytes;
            residentOversizedBytes += bytes;
        }
        Page.link(page, newestPages[bucket]);
        newestPages[bucket] = page;
        rows[bucket] += pageRows;
        heldBytes[bucket] += bytes;
        residentRows += pageRows;
        residentBytes += bytes;
        while (residentRows > 0
                && (residentRows > context.runtime().tuning().maxRows()
                        || !context.memory().tryReserve(neededBytes()))) {
            evictLargest();
        }
    }

    /** Writes one page of the outbox, or returns false if it is empty. */
    boolean writeOne(int worker) {
        long page = hasOutgoing ? nextOutgoing() : 0;
        if (page != 0) {
            spilled[(int) Page.next(page)].append(context.jobWorker(worker), page);
            pool.give(page);
        }
        return page != 0;
    }

    /** Returns the resident rows. They stay in the pool's pages. */
    synchronized Partitions residentRows() {
        TaskContext task = context.task();
        Partitions partitions = new Partitions(
                layout(), resident.length, task.memory(), task.memoryPlan().slabBytes());
        for (int bucket = 0; bucket < resident.length; bucket++) {
            partitions.adopt(bucket, newestPages[bucket], rows[bucket]);
        }
        return partitions;
    }

    private long neededBytes() {
        long pages = Math.max(
                openBytes + residentBytes,
                pool.carvedBytes()
                        + residentOversizedBytes
                        - context.task().memoryPlan().slabBytes() * context.workers());
        return pages
                + residentRows
                        * JoinHashTable.maxCompactBytesPerRow(context.plan().table());
    }

    private void evictLargest() {
        int largest = 0;
        for (int bucket = 1; bucket < resident.length; bucket++) {
            largest = heldBytes[bucket] > heldBytes[largest] ? bucket : largest;
        }
        for (long page = newestPages[largest], next; page != 0; page = next) {
            next = Page.next(page);
            send(largest, page);
        }
        spilled[largest].count(rows[largest], 0);
        residentRows -= rows[largest];
        residentBytes -= heldBytes[largest];
        residentOversizedBytes -= oversizedBytes[largest];
        oversizedBytes[largest] = 0;
        resident[largest] = false;
        newestPages[largest] = 0;
        rows[largest] = 0;
        heldBytes[largest] = 0;
    }

    private void send(int bucket, long page) {
        spilled[bucket].count(0, Page.usedBytes(page));
        Page.link(page, bucket);
        outbox.addLong(page);
        hasOutgoing = true;
    }

    private synchronized long nextOutgoing() {
        long page = outbox.isEmpty() ? 0 : outbox.removeAt(outbox.size() - 1);
        hasOutgoing = !outbox.isEmpty();
        return page;
    }
}
