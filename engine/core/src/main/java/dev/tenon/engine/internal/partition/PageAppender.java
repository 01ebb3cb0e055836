package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.PageReader;
import java.util.Arrays;

/** Hands out space for rows at the end of one open page for each partition. It is not thread-safe. */
public final class PageAppender {
    /** What an appender takes of the heap for each partition. */
    public static final int BYTES_PER_PARTITION = 4 * Long.BYTES;

    // A partition's fields lie side by side, so a row touches one cache line here.
    private static final int POSITION = 0;
    private static final int LIMIT = 1;
    private static final int ROWS = 2;
    private static final int PAGE = 3;
    private static final int FIELDS = 4;

    /** Where empty pages come from. */
    public interface PageSource {
        /** Returns the bytes of rows that the page for a first row of this size holds. */
        long capacityFor(long rowBytes);

        long take(long capacity);
    }

    /** Takes a page that gets no more rows. The last of them may not have been written yet. */
    public interface PageSink {
        void accept(int partition, long page, long rows);
    }

    private final long[] fields;
    private final PageSink closed;

    public PageAppender(int partitions, PageSink closed) {
        this.fields = new long[FIELDS * partitions];
        this.closed = closed;
    }

    /** Returns space for one row. */
    public long reserve(int partition, long rowBytes, PageSource pages) {
        int at = partition * FIELDS;
        long row = fields[at + POSITION];
        if (row + rowBytes > fields[at + LIMIT]) {
            row = open(partition, rowBytes, pages);
        }
        fields[at + POSITION] = row + rowBytes;
        fields[at + ROWS]++;
        return row;
    }

    /** Lists space in {@code rows}, from {@code from} on, for as many rows of one size as fit one page. Returns where they end. */
    public int reserveRun(int partition, int rowBytes, long[] rows, int from, int to, PageSource pages) {
        int at = partition * FIELDS;
        long first = reserve(partition, rowBytes, pages);
        int more = (int) Math.min(to - from - 1, freeBytes(partition) / rowBytes);
        fields[at + POSITION] += (long) more * rowBytes;
        fields[at + ROWS] += more;
        PageReader.listEvenly(first, rowBytes, rows, from, from + 1 + more);
        return from + 1 + more;
    }

    public long freeBytes(int partition) {
        return fields[partition * FIELDS + LIMIT] - fields[partition * FIELDS + POSITION];
    }

    /** Returns a partition's open page, readable up to its last row and linked to nothing, or 0. */
    public long openPage(int partition) {
        long page = fields[partition * FIELDS + PAGE];
        if (page != 0) {
            Page.endAt(page, fields[partition * FIELDS + POSITION]);
        }
        return page;
    }

    /** Gives a partition's open page to the sink, if it has one. */
    public void close(int partition) {
        int at = partition * FIELDS;
        long page = openPage(partition);
        if (page != 0) {
            long rows = fields[at + ROWS];
            Arrays.fill(fields, at, at + FIELDS, 0);
            closed.accept(partition, page, rows);
        }
    }

    public void closeAll() {
        for (int partition = 0; partition < fields.length / FIELDS; partition++) {
            close(partition);
        }
    }

    /** Returns the partitions' fields, as the cursors of a write combiner. */
    long[] cursors() {
        return fields;
    }

    /** Closes a partition's page, and opens one that holds at least that row. Returns where the row goes. */
    long open(int partition, long rowBytes, PageSource pages) {
        long capacity = pages.capacityFor(rowBytes);
        assert capacity >= rowBytes;
        long page = pages.take(capacity);
        close(partition);
        Page.link(page, 0);
        fields[partition * FIELDS + PAGE] = page;
        fields[partition * FIELDS + POSITION] = Page.firstRow(page);
        fields[partition * FIELDS + LIMIT] = Page.firstRow(page) + capacity;
        return Page.firstRow(page);
    }
}
