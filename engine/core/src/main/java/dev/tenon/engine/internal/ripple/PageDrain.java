package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.rows.PagePool;
import dev.tenon.engine.internal.rows.PageReader;

/** Takes the kept rows away from an open half, and gives each page back to the pool once it has been read. */
final class PageDrain {
    final Side side;
    final PageReader pages;

    private final PagePool pool;
    private final RowLog log;
    private long page;

    PageDrain(Site site, Half half) {
        this.side = half.side;
        this.pages = site.scope.run().reader(half.layout);
        this.pool = site.pool;
        this.log = half.takeKept();
    }

    /** Starts the reader on the next page, or returns false if there is none. */
    boolean advance() {
        if (page != 0) {
            pool.give(page);
        }
        page = log.unlinkOldest();
        return pages.only(page);
    }
}
