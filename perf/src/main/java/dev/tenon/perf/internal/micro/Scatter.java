package dev.tenon.perf.internal.micro;

import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageLists;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RadixPartitioner;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Shape;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;

/** A radix pass over rows of a key and a value. */
@OperationsPerInvocation(Scatter.ROWS)
public class Scatter extends Bench {
    static final int ROWS = 1 << 21;

    private static final RowLayout LAYOUT =
            new RowLayout(List.of(new RowLayout.Slot(Shape.WORD, false)), RowLayout.NO_COLUMN, false);

    @Param({"6", "10"})
    public int bits;

    private final long[][] keys = batches(ROWS);
    private final KeyedRows batch = new KeyedRows(Chunk.allocate(LAYOUT.shapes(), BATCH, workspace), keys[0]);

    @Benchmark
    public long radix() {
        Split split = new Split(1, 0, bits);
        try (Partitions rows = new Partitions(LAYOUT, split.fanOut(), workspace, 16 << 20)) {
            PageLists lists = new PageLists(rows, split.fanOut(), 0);
            RadixPartitioner partitioner =
                    new RadixPartitioner(LAYOUT, split, BATCH, 4 << 20, rows.workspace(), lists.asRuns());
            batch.columns.size = BATCH;
            for (long[] words : keys) {
                batch.words = words;
                partitioner.add(batch);
            }
            partitioner.flush();
            return lists.publish(0);
        }
    }
}
