package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;

/** Emits the unmatched rows of a half whose marks are final. */
final class Leftovers {
    private Leftovers() {}

    static Phase.Task emit(Site site, Half half) {
        if (site.scope.query().keep(half.side) != Keep.UNMATCHED) {
            return () -> Step.DONE;
        }
        HalfReader reader = new HalfReader(site.scope, half);
        return () -> {
            int count = reader.next(site.rows);
            if (count == 0) {
                reader.close();
                return Step.DONE;
            }
            emit(site, half, count);
            return Step.WORKED;
        };
    }

    /** Emits the unmarked ones among the first of the site's listed rows. */
    static void emit(Site site, Half half, int count) {
        site.results().emitStored(half.side, half.layout, site.rows, RowLayout.retain(site.rows, count, false));
    }
}
