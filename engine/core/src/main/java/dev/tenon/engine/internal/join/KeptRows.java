package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Vector;
import java.util.function.Supplier;

/** The last phase of a join that keeps rows of its build side: only now is it certain which have no match. */
final class KeptRows {
    private KeptRows() {}

    static Phase emit(Execution execution, Side side, Partitions rows, Supplier<Phase> then) {
        Keep keep = execution.query().keep(side);
        if (keep == Keep.NONE) {
            return then.get();
        }
        Run run = execution.run();
        PartitionQueue queue = new PartitionQueue(rows.rewind(), run.sizes().workers());
        return new Phase(
                "emit build rows",
                worker -> {
                    long[] addresses = run.longs();
                    Results results = execution.results(worker);
                    return queue.drain(worker, run.reader(rows), addresses, count -> {
                        int kept = select(addresses, count, keep == Keep.MATCHED);
                        Vector[] vectors = results.vectors(side);
                        for (int column = 0; column < vectors.length; column++) {
                            rows.layout().read(column, addresses, kept, vectors[column]);
                        }
                        results.emitPadded(side, kept);
                    });
                },
                then);
    }

    private static int select(long[] rows, int count, boolean marked) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            long row = rows[i];
            rows[kept] = row;
            kept += RowLayout.isMarked(row) == marked ? 1 : 0;
        }
        return kept;
    }
}
