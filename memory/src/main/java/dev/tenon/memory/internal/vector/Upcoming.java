package dev.tenon.memory.internal.vector;

/**
 * Where a worker's next batch will be read from: two ranges, with eight bytes for each row. A loop that can prefetch fetches them
 * while it works on this batch. They are only hints, and nothing is ever loaded from them.
 */
public final class Upcoming {
    /** Is never filled. */
    public static final Upcoming NONE = new Upcoming();

    /** The first is 0 if there are none. */
    public final long[] addresses = new long[2];

    public void clear() {
        addresses[0] = 0;
    }

    /** Adds a range, unless there are two. A single one stands for both. */
    public void add(long address) {
        if (addresses[0] == 0) {
            addresses[0] = address;
            addresses[1] = address;
        } else if (addresses[0] == addresses[1]) {
            addresses[1] = address;
        }
    }

    /** Makes the ranges the halves of one. */
    public void setHalves(long address, long bytes) {
        addresses[0] = address;
        addresses[1] = address + bytes / 2;
    }
}
