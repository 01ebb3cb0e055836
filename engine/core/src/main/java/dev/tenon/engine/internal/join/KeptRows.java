package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;
import dev.tenon.memory.internal.flow.Vector;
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
        boolean marked = scope.query().keep(side) == Keep.MATCHED;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            long row = rows[i];
            rows[kept] = row;
            kept += RowLayout.isMarked(row) == marked ? 1 : 0;
        }
        Results results = scope.results(worker);
        Vector[] vectors = results.vectors(side);
        for (int column = 0; column < vectors.length; column++) {
            scope.query().layout(side, true).read(column, rows, kept, vectors[column]);
        }
        results.emitPadded(side, kept);
        return count > 0;
    }
}
