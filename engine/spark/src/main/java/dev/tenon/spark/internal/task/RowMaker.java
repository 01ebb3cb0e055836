package dev.tenon.spark.internal.task;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.codegen.UnsafeRowWriter;

/** Makes an {@code UnsafeRow} of each row of a batch's first, {@linkplain Slot#opaque opaque} columns. It reuses the row, as Spark's operators do. */
final class RowMaker {
    private final UnsafeRowWriter writer;
    private final Values[] columns;

    RowMaker(List<Slot> slots) {
        this.writer = new UnsafeRowWriter(slots.size());
        this.columns = slots.stream().map(Values::new).toArray(Values[]::new);
    }

    void load(Batch batch) {
        for (int column = 0; column < columns.length; column++) {
            columns[column].load(batch, column);
        }
    }

    UnsafeRow make(int row) {
        writer.reset();
        writer.zeroOutNullBytes();
        for (int column = 0; column < columns.length; column++) {
            Values values = columns[column];
            if (values.nulls[row]) {
                writer.setNullAt(column);
            } else if (values.isWord) {
                writer.write(column, values.words[row] & values.mask);
            } else {
                writer.write(column, values.bytes, values.offsets[row], values.offsets[row + 1] - values.offsets[row]);
            }
        }
        return writer.getRow();
    }

    private static final class Values {
        final boolean isWord;
        final long mask;
        boolean[] nulls = {};
        long[] words = {};
        int[] offsets = {};
        byte[] bytes = {};

        Values(Slot slot) {
            this.isWord = slot.field().type().bitWidth() > 0;
            this.mask = -1L >>> slot.spareBits();
        }

        void load(Batch batch, int column) {
            int size = batch.size();
            if (nulls.length < size) {
                nulls = new boolean[size];
                words = new long[isWord ? size : 0];
                offsets = new int[isWord ? 0 : size + 1];
            }
            batch.copyNulls(column, nulls, 0);
            if (isWord) {
                batch.copyTo(column, words, 0);
                return;
            }
            Column values = batch.column(column);
            MemorySegment.copy(requireNonNull(values.offsets()), JAVA_INT, 0, offsets, 0, size + 1);
            bytes = offsets[size] <= bytes.length ? bytes : new byte[offsets[size] + offsets[size] / 2];
            MemorySegment.copy(values.values(), JAVA_BYTE, 0, bytes, 0, offsets[size]);
        }
    }
}
