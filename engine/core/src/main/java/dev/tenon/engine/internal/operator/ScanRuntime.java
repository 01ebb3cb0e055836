package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;

/** Runs a {@link BoundScan}. */
public final class ScanRuntime extends SourceRuntime {
    private final BoundScan bound;

    public ScanRuntime(TaskContext task, BoundScan bound) {
        super(task, bound, bound.limit());
        this.bound = bound;
    }

    /** Returns the one phase, in which each worker passes its batches to its writer. */
    public Phase start(Output output) {
        ScanOperator scan = ScanOperator.open(task, bound.input(), ScanOperator.NO_KEYS);
        scans.put(Side.LEFT, scan);
        noteStreaming(Side.LEFT);
        return new Phase(
                "scan",
                worker -> {
                    KeyedRowSource.Reader reader = scan.reader(worker);
                    Output.Writer writer = output.writer(worker);
                    return () -> {
                        Step step = reader.read();
                        Chunk rows = reader.rows().columns;
                        rows.size = limit.take(rows.size);
                        if (rows.size > 0) {
                            writer.write(rows);
                        }
                        return step;
                    };
                },
                () -> Phase.END);
    }
}
