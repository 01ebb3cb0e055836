package dev.tenon.memory.internal.vector;

/**
 * Where a worker's next batch will be read from: two ranges, with eight bytes for each row. A loop that can prefetch fetches them
 * while it works on this batch. They are only hints, and nothing is ever loaded from them.
 */
public final class Upcoming {
    public static final int RANGES = 2;

    public final long[] addresses = new long[RANGES];

    /** Makes the ranges the halves of one. */
    public void setHalves(long address, long bytes) {
        addresses[0] = address;
        addresses[1] = address + bytes / 2;
    }
}
