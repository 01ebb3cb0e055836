package dev.tenon.spill.internal;

/** A stretch of one file that one {@link SpillLog} fills with blocks, and that is later mapped as one window. */
final class Extent {
    final SpillFile file;
    final long position;
    final long capacity;

    /** Differs between the uses of an extent, so that a block of an earlier one cannot pass for new. */
    long stamp;

    long usedBytes;

    /** The most that it has ever held. Files are sparse, so this is what it takes of the disk. */
    long diskBytes;

    Extent(SpillFile file, long position, long capacity) {
        this.file = file;
        this.position = position;
        this.capacity = capacity;
    }
}
