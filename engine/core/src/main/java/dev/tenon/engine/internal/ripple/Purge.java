package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;

/** Drops the marked rows from a half of an open partition, freeing each page as it goes. */
final class Purge {
    private Purge() {}

    static void queue(Site site, Partition partition, Half half) {
        PageDrain old = new PageDrain(site, half);
        site.addSteps(() -> {
            if (!old.advance()) {
                partition.renumbered();
                return false;
            }
            for (int count; (count = old.pages.next(site.rows)) > 0; ) {
                int left = RowLayout.retain(site.rows, count, false);
                half.kept.append(site.rows, 0, left);
                site.addResidentRows(left);
                site.scope.count(Counter.ROWS_DISCARDED, count - left);
            }
            return true;
        });
    }
}
