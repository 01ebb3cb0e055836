package dev.tenon.engine.internal.estimate;

import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;

/** One input on its way from unread to read, a round at a time. Its methods are called between phases. */
sealed interface Sampling extends AutoCloseable permits BlockSampling, StreamSampling {
    /** Returns the blocks that have been handed out. */
    long taken();

    /** Returns the least number of blocks that makes up a share of the input and fills all groups evenly. */
    long blocksFor(double share);

    /** Returns the share that has been handed out, or NaN if the size is unknown. */
    double share();

    /** Returns about how many rows a block has. */
    double blockRows();

    boolean isExhausted();

    /** Opens a scan of further blocks, up to that many in all. */
    Scan openUpTo(long blocks, ScanRequest request);

    @Override
    void close();
}
