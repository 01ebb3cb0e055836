package dev.tenon.engine.internal.rows;

import dev.tenon.memory.internal.offheap.Raw;
import org.jspecify.annotations.Nullable;

/** Lists the rows of a partition for one worker, a batch at a time. */
public final class PageReader {
    /** The size of a full page. */
    private static final long PAGE_BYTES = 16 << 10;

    private final RowLayout layout;
    private final long batchBytes;
    private @Nullable Partitions sharing;
    private int partition;
    private long nextPage;
    private long position;
    private long end;

    /** Keeps the JIT from dropping the loads that warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    /** A batch of strings ends once it spans {@code batchBytes}. */
    public PageReader(RowLayout layout, long batchBytes) {
        this.layout = layout;
        this.batchBytes = batchBytes;
    }

    /** Starts on all the rows of a partition. */
    public void walk(Partitions partitions, int partition) {
        sharing = null;
        nextPage = partitions.firstPage(partition);
        position = end;
    }

    /** Starts on those pages of a partition that other workers do not take first. */
    public void share(Partitions partitions, int partition) {
        this.partition = partition;
        sharing = partitions;
        position = end;
    }

    /** Starts on the rows of one page, whatever its link holds. For page 0 it has none, and returns false. */
    public boolean only(long page) {
        sharing = null;
        nextPage = 0;
        position = page == 0 ? 0 : Page.firstRow(page);
        end = page == 0 ? 0 : Page.end(page);
        return page != 0;
    }

    /** Fills the array with the addresses of the next rows, and returns how many: none at the end. */
    public int next(long[] rows) {
        int count = 0;
        long bytes = 0;
        while (count < rows.length && bytes < batchBytes && (position < end || openPage())) {
            if (layout.isVariable()) {
                long from = position;
                count = listVariable(rows, count, Math.min(end, position + batchBytes - bytes));
                bytes += position - from;
            } else {
                int stride = layout.fixedBytes();
                assert (end - position) % stride == 0 : "a page holds whole rows";
                int more = (int) Math.min(rows.length - count, (end - position) / stride);
                listEvenly(position, stride, rows, count, count + more);
                position += (long) more * stride;
                count += more;
            }
        }
        return count;
    }

    /** Reads the next rows whole, and returns how many. Strings are not copied: their vectors point into the rows. */
    public int read(KeyedRows into, long[] scratch) {
        long[] lane = layout.pairLane(into.columns);
        if (lane == null) {
            layout.read(scratch, next(scratch), into);
        } else {
            layout.showWords(into, readPairs(into.words, lane));
        }
        into.columns.upcoming.setHalves(nextPage, PAGE_BYTES);
        return into.size();
    }

    /**
     * Reads what a table stores of the next rows: the key word, and the row's address or, if the row
     * {@linkplain RowLayout#isInline is inline}, its one value.
     */
    public int readEntries(long[] words, long[] values) {
        if (layout.isPair()) {
            return readPairs(words, values);
        }
        int count = next(values);
        RowLayout.readWords(values, count, words);
        return count;
    }

    private int readPairs(long[] words, long[] values) {
        int count = 0;
        while (count < words.length && (position < end || openPage())) {
            int more = (int) Math.min(words.length - count, (end - position) / RowLayout.PAIR_BYTES);
            splitPairs(position - (long) count * RowLayout.PAIR_BYTES, words, values, count, count + more);
            position += (long) more * RowLayout.PAIR_BYTES;
            count += more;
        }
        return count;
    }

    private static void splitPairs(long rowZero, long[] words, long[] values, int from, int to) {
        for (int i = from; i < to; i++) {
            words[i] = Raw.getLong(rowZero + (long) i * RowLayout.PAIR_BYTES);
            values[i] = Raw.getLong(rowZero + (long) i * RowLayout.PAIR_BYTES + Long.BYTES);
        }
    }

    /** Fills {@code rows[from..to)} with addresses that lie {@code stride} apart. */
    public static void listEvenly(long first, int stride, long[] rows, int from, int to) {
        long row = first;
        for (int i = from; i < to; i++) {
            rows[i] = row;
            row += stride;
        }
    }

    private int listVariable(long[] rows, int from, long stop) {
        int count = from;
        long row = position;
        for (; count < rows.length && row < stop; row += layout.sizeOf(row)) {
            rows[count++] = row;
        }
        position = row;
        return count;
    }

    private boolean openPage() {
        long page = sharing != null ? sharing.take(partition) : nextPage;
        if (page == 0) {
            return false;
        }
        nextPage = Page.next(page);
        position = Page.firstRow(page);
        end = Page.end(page);
        // The next page's header and this page's lines all miss at once, not one after another.
        touched = (nextPage == 0 ? 0 : Page.next(nextPage))
                + Raw.touchRange(position, Math.min(end - position, PAGE_BYTES));
        return true;
    }
}
