package dev.tenon.spill.internal;

/** A range of one file that one {@link SpillLog} fills with blocks, and that is later mapped as one window. */
final class Extent {
    final SpillFile file;
    final long position;
    final long capacity;

    /** Counts the uses of extents, so that a block from an earlier use cannot pass for a new one. */
    int generation;

    long usedBytes;

    /** The most that it has ever held. Files are sparse, so this is what it takes of the disk. */
    long diskBytes;

    Extent(SpillFile file, long position, long capacity) {
        this.file = file;
        this.position = position;
        this.capacity = capacity;
    }

    /** Returns the stamp of the block at an offset. */
    int stampAt(long offset) {
        return generation ^ (int) offset;
    }
}
