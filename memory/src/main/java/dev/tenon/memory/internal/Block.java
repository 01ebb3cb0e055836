package dev.tenon.memory.internal;

/** Off-heap bytes together with their charge. A block starts on a cache line, and holds garbage at first. */
public final class Block extends Reservation {
    private final BlockPool pool;
    private final Region region;
    private final long size;

    Block(Workspace workspace, BlockPool pool, Region region, long size) {
        super(workspace, region.bytes());
        this.pool = pool;
        this.region = region;
        this.size = size;
        if (Raw.CHECKED) {
            OpenBlocks.add(region.address(), size);
        }
    }

    public long address() {
        return region.address();
    }

    public long size() {
        return size;
    }

    @Override
    void free() {
        if (Raw.CHECKED) {
            OpenBlocks.remove(region.address());
        }
        pool.give(region);
    }
}
