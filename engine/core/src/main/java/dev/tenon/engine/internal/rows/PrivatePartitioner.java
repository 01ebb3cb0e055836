package dev.tenon.engine.internal.rows;

/** Appends to pages of the worker's own, with no synchronisation. All workers' lists are consolidated afterwards. */
public final class PrivatePartitioner extends Partitioner {
    public PrivatePartitioner(PageLists own, Split split, int capacity) {
        super(own, split, capacity);
    }

    @Override
    void place(int count, long totalBytes) {
        for (int i = 0; i < count; i++) {
            places[i] = lists.reserve((int) places[i], sizes[i], allocator);
        }
    }
}
