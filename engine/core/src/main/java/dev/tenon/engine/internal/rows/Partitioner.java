package dev.tenon.engine.internal.rows;

import java.util.function.LongUnaryOperator;

/** One worker's way of storing rows in their partitions. */
public abstract sealed class Partitioner permits PrivatePartitioner, SharedPartitioner, RadixPartitioner {
    final PageLists lists;
    final RowLayout layout;
    final Split split;
    final LongUnaryOperator allocator;

    /** For each row of the batch in hand its partition, and later its address. */
    final long[] places;

    final long[] sizes;

    Partitioner(PageLists lists, Split split, int capacity) {
        lists.target().workspace().reserve(2L * Long.BYTES * capacity, "the rows in flight");
        this.lists = lists;
        this.layout = lists.target().layout();
        this.split = split;
        this.allocator = lists.target().allocator();
        this.places = new long[capacity];
        this.sizes = new long[capacity];
    }

    /** Finds every row's place in one loop and writes in others, so that the stores' misses overlap. */
    public final void add(KeyedRows batch) {
        split.partitionsOf(batch.words, batch.size(), places);
        place(batch.size(), layout.measure(batch.columns, sizes));
        layout.write(batch, places, sizes);
    }

    /** Replaces the partitions in {@link #places} by addresses. */
    abstract void place(int count, long totalBytes);
}
