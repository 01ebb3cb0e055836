package dev.tenon.engine.internal.partition;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.accelerator.internal.WriteCombiner;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import org.agrona.BitUtil;

/**
 * Appends to pages of the worker's own, as {@link PrivatePartitioner} does, but through a {@link WriteCombiner}. A row then
 * crosses the memory bus once on its way into a partition, where a plain store first reads the line that it overwrites.
 */
final class WriteCombiningPartitioner extends Partitioner {
    private final PageAppender appender;
    private final PageAppender.PageSource pages;
    private final WriteCombiner combiner;
    private final ScratchBuffer staging;

    /** Writing a row uses its size up, so this keeps a copy. */
    private final long[] stagedSizes;

    WriteCombiningPartitioner(PageLists own, RadixSplit split, int capacity) {
        assert split.usedBits() == 0 : "the combiner takes the top bits of the hash";
        MemoryContext memory = own.target().memory();
        super(own.target().layout(), split, capacity, memory);
        memory.reserve((long) Long.BYTES * capacity, "the rows in flight");
        this.appender = own.appender;
        this.pages = aligned(own.pageSource());
        this.combiner = new WriteCombiner(appender.cursors(), split.seed(), memory);
        this.staging = new ScratchBuffer(memory, "a batch of rows");

        this.stagedSizes = new long[capacity];
    }

    /** Tells whether the accelerator is there, and the buffers of that many partitions fit the cache and the memory. */
    static boolean suits(int fanOut, MemoryPlan memoryPlan, MachineProfile machine) {
        long bufferBytes = (long) fanOut * WriteCombiner.BYTES_PER_DESTINATION;
        return bufferBytes <= Math.min(2 * machine.l2Bytes(), memoryPlan.slabBytes() / 2) && Accelerator.isAvailable();
    }

    @Override
    public long add(KeyedRows batch) {
        int count = batch.size();
        long[] values = layout.pairLane(batch.columns);

        if (values != null) {
            for (int row = 0;
                    (row = combiner.scatterPairs(batch.words, values, row, count, batch.columns.upcoming)) < count; ) {
                turnPage(combiner.fullDestination(), RowLayout.PAIR_BYTES);
            }
            return (long) count * RowLayout.PAIR_BYTES;
        }
        long bytes = layout.measure(batch.columns, sizes);
        place(count, bytes);
        layout.write(batch, places, sizes);
        for (int row = 0;
                (row = combiner.scatterRows(places, stagedSizes, row, count, batch.columns.upcoming)) < count; ) {
            turnPage(combiner.fullDestination(), stagedSizes[row]);
        }
        return bytes;
    }

    /** Writes out the rows that are still in buffers. */
    void finish() {
        for (int partition = 0; partition < split.fanOut(); partition++) {
            combiner.flush(partition);
        }
        combiner.close();
        staging.close();
    }

    /** Places the rows back to back, in memory that stays in the cache. */
    @Override
    protected void place(int count, long totalBytes) {
        long row = staging.atLeast(totalBytes + WriteCombiner.OVERRUN_BYTES);
        for (int i = 0; i < count; i++) {
            places[i] = row;
            row += sizes[i];
        }
        System.arraycopy(sizes, 0, stagedSizes, 0, count);
    }

    /** The appender writes a page's header when it closes the page, and so after the garbage that the combiner leaves there. */
    private void turnPage(int partition, long rowBytes) {
        combiner.flush(partition);
        appender.open(partition, rowBytes, pages);
    }

    private static PageAppender.PageSource aligned(PageAppender.PageSource source) {
        return new PageAppender.PageSource() {
            @Override
            public long capacityFor(long rowBytes) {
                return BitUtil.align(Page.HEADER_BYTES + source.capacityFor(rowBytes), WriteCombiner.BUFFER_BYTES)
                        - Page.HEADER_BYTES;
            }

            @Override
            public long take(long capacity) {
                return BitUtil.align(source.take(capacity + WriteCombiner.BUFFER_BYTES), WriteCombiner.BUFFER_BYTES);
            }
        };
    }
}
