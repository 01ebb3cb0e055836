package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.PartitionQueue;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.Supplier;

/** The last phase of a join that tracks the matches of its build side: only now are those rows finished. */
public final class BuildRowScan {
    private BuildRowScan() {}

    public static Phase emit(OperatorContext context, Side side, Partitions rows, Supplier<Phase> then) {
        if (!context.join().tracksMatches(side)) {
            return then.get();
        }
        PartitionQueue queue = new PartitionQueue(rows.rewind(), rows.count(), context.workers());
        return new Phase(
                "emit build rows",
                worker -> {
                    long[] addresses = context.task().longs();
                    PageReader reader = context.task().reader(rows.layout());
                    return () -> emitNext(context, worker, side, reader, addresses) || queue.advance(worker, reader)
                            ? Step.WORKED
                            : Step.DONE;
                },
                then);
    }

    /** Reports the reader's next rows as finished, or returns false if it has none. */
    public static boolean emitNext(OperatorContext context, int worker, Side side, PageReader reader, long[] rows) {
        int count = reader.next(rows);
        context.output(worker).finishStored(side, context.join().layout(side, true), rows, count);

        return count > 0;
    }
}
