package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;
import java.util.function.Supplier;

/** The last phase of a join that keeps rows of its build side: only now is it certain which have no match. */
public final class KeptRows {
    private KeptRows() {}

    static Phase emit(Scope scope, Side side, Partitions rows, Supplier<Phase> then) {
        if (scope.query().keep(side) == Keep.NONE) {
            return then.get();
        }
        PartitionQueue queue = new PartitionQueue(rows.rewind(), rows.count(), scope.workers());
        return new Phase(
                "emit build rows",
                worker -> {
                    long[] addresses = scope.run().longs();
                    PageReader reader = scope.run().reader(rows.layout());
                    return () -> emitNext(scope, worker, side, reader, addresses) || queue.advance(worker, reader)
                            ? Step.WORKED
                            : Step.DONE;
                },
                then);
    }

    /** Emits what the join type keeps of the reader's next rows, or returns false if it has none. */
    public static boolean emitNext(Scope scope, int worker, Side side, PageReader reader, long[] rows) {
        int count = reader.next(rows);
        int kept = RowLayout.retain(rows, count, scope.query().keep(side) == Keep.MATCHED);
        scope.results(worker).emitStored(side, scope.query().layout(side, true), rows, kept);

        return count > 0;
    }
}
