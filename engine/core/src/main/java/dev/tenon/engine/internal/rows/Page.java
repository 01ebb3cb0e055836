package dev.tenon.engine.internal.rows;

import dev.tenon.memory.internal.Raw;

/**
 * Rows of one partition, back to back. A page is never empty.
 *
 * <pre>
 * | address of the next page, or 0 | bytes of rows | rows ... |
 * </pre>
 */
final class Page {
    static final int HEADER_BYTES = 16;

    private Page() {}

    static long next(long page) {
        return Raw.getLong(page);
    }

    static void link(long page, long next) {
        Raw.putLong(page, next);
    }

    static long firstRow(long page) {
        return page + HEADER_BYTES;
    }

    static long end(long page) {
        return firstRow(page) + Raw.getLong(page + Long.BYTES);
    }

    static void endAt(long page, long end) {
        Raw.putLong(page + Long.BYTES, end - firstRow(page));
    }
}
