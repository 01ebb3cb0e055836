package dev.tenon.spark.internal.task;

import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Turns a task's rows into batches of columns, on the task's thread. Spark reuses its rows, so they are copied. */
public final class RowBatches implements SplitSource.Reader {
    private static final int MAX_ROWS = 1024;
    private static final int MAX_CELLS = 32 * MAX_ROWS;
    private static final int BATCH_BYTES = 256 << 10;

    private final List<Slot> slots;
    private final Iterator<InternalRow> rows;
    private final Function<InternalRow, UnsafeRow> toUnsafe;
    private final int capacity;
    private final ColumnBuffer[] columns;

    public RowBatches(List<Slot> slots, Iterator<InternalRow> rows, Function<InternalRow, UnsafeRow> toUnsafe) {
        this.slots = slots;
        this.rows = rows;
        this.toUnsafe = toUnsafe;
        this.capacity = Math.clamp(Integer.highestOneBit(MAX_CELLS / slots.size()), 1, MAX_ROWS);
        this.columns =
                slots.stream().map(slot -> new ColumnBuffer(slot, capacity)).toArray(ColumnBuffer[]::new);
    }

    @Override
    public @Nullable Table next() {
        int size = 0;
        for (long bytes = 0; size < capacity && bytes < BATCH_BYTES && rows.hasNext(); size++) {
            UnsafeRow row = toUnsafe.apply(rows.next());
            for (ColumnBuffer column : columns) {
                bytes += column.put(row, size);
            }
        }
        if (size == 0) {
            return null;
        }
        Table.Builder batch = Table.builder();
        for (int column = 0; column < columns.length; column++) {
            batch.column(slots.get(column).field().name(), columns[column].finish(size));
        }
        return batch.build();
    }
}
