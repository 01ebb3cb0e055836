package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.internal.flow.Step;
import java.util.function.Predicate;

/** Reads stored rows back, from memory or from disk. */
public final class PageFeed implements Feed.Reader {
    private final PageReader pages;
    private final Predicate<PageReader> advance;
    private final long[] addresses;
    private final KeyedRows rows;

    /** {@code advance} starts the reader on further pages, or returns false if there are none. */
    public PageFeed(Run run, RowLayout layout, Predicate<PageReader> advance) {
        this.pages = run.reader(layout);
        this.advance = advance;
        this.addresses = run.longs();
        this.rows = run.keyedRows(layout);
    }

    /** Returns the rows of the first {@code count} partitions. Closing the feed runs {@code close}. */
    public static Feed of(Run run, Partitions stored, int count, boolean hashed, Runnable close) {
        PartitionQueue queue =
                new PartitionQueue(stored.rewind(), count, run.sizes().workers());
        return Feed.of(
                run.perWorker(worker -> new PageFeed(run, stored.layout(), pages -> queue.advance(worker, pages))),
                () -> hashed,
                close);
    }

    @Override
    public Step read() {
        return pages.read(rows, addresses) > 0 || advance.test(pages) ? Step.WORKED : Step.DONE;
    }

    @Override
    public KeyedRows rows() {
        return rows;
    }
}
