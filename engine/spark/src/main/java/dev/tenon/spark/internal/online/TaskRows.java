package dev.tenon.spark.internal.online;

import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.spark.internal.task.RowBatches;
import dev.tenon.spark.internal.task.Slot;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/** A task's rows as a source. They hold only the {@code sent} ones of its slots, in that order. */
record TaskRows(List<Slot> slots, List<Integer> sent, Iterator<InternalRow> rows) implements SplitSource {
    @Override
    public Schema schema() {
        return Slot.schemaOf(slots);
    }

    @Override
    public int splitCount() {
        return 1;
    }

    @Override
    public Reader open(int split, Request request) {
        Schema schema = schema();
        RowBatches batches = new RowBatches(
                request.columns().names().stream()
                        .map(schema::indexOf)
                        .map(column -> slots.get(column).at(sent.indexOf(column)))
                        .toList(),
                rows,
                UnsafeRow.class::cast);
        return () -> {
            TaskContext.get().killTaskIfInterrupted();
            return batches.next();
        };
    }
}
