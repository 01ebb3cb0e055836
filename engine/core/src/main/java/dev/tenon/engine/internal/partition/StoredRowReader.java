package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.Predicate;

/** Reads stored rows back, from memory or from disk. */
public final class StoredRowReader implements KeyedRowSource.Reader {
    private final PageReader pages;
    private final Predicate<PageReader> advance;
    private final long[] addresses;
    private final KeyedRows rows;

    /** {@code advance} starts the reader on further pages, or returns false if there are none. */
    public StoredRowReader(TaskContext task, RowLayout layout, Predicate<PageReader> advance) {
        this.pages = task.reader(layout);
        this.advance = advance;
        this.addresses = task.longs();
        this.rows = task.keyedRows(layout);
    }

    /** Returns the rows of the first {@code count} partitions. Closing the feed runs {@code close}. */
    public static KeyedRowSource of(TaskContext task, Partitions stored, int count, boolean hashed, Runnable close) {
        PartitionQueue queue =
                new PartitionQueue(stored.rewind(), count, task.memoryPlan().workers());
        return KeyedRowSource.of(
                task.perWorker(
                        worker -> new StoredRowReader(task, stored.layout(), pages -> queue.advance(worker, pages))),
                () -> hashed,
                close);
    }

    /** Returns the rows of a single partition, in batches of at most a page. */
    public static KeyedRowSource byPage(TaskContext task, Partitions stored) {
        stored.rewind();
        return KeyedRowSource.of(
                task.perWorker(_ -> new StoredRowReader(task, stored.layout(), pages -> pages.only(stored.take(0)))),
                () -> true,
                () -> {});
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
