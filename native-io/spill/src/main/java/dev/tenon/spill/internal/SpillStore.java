package dev.tenon.spill.internal;

import java.util.concurrent.atomic.LongAdder;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The spill files of one join. Blocks are composed off-heap and appended through the file's channel, which is several
 * times cheaper than faulting in the pages of a mapping, and the kernel writes them back while the join goes on.
 */
public final class SpillStore implements AutoCloseable {

    private final SpillSpace space;

    private final @Nullable SpillFile[] files;
    final LongAdder written = new LongAdder();
    final LongAdder read = new LongAdder();

    /** Creates no file until a worker writes. */
    public SpillStore(SpillSpace space, int workers) {

        this.space = space;
        this.files = new SpillFile[workers];
    }

    /** Makes an empty log, which will be read through windows of this size. */
    public SpillLog log(long windowBytes) {
        return new SpillLog(this, windowBytes);
    }

    public long bytesWritten() {
        return written.sum();
    }

    public long bytesRead() {
        return read.sum();
    }

    /** Deletes one worker's file. Freeing its cached pages takes a while, so workers do that side by side. */
    public void delete(int worker) {
        CloseHelper.close(files[worker]);
    }

    /** Deletes the files. Call it when no worker uses them. */
    @Override
    public void close() {
        CloseHelper.closeAll(files);
    }

    SpillSpace space() {
        return space;
    }

    SpillFile file(int worker) {
        SpillFile file = files[worker];
        if (file == null) {

            file = new SpillFile(space);
            files[worker] = file;
        }
        return file;
    }
}
