package dev.tenon.perf.internal.stress;

import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.perf.internal.data.Mixing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One input: each row has a key id, or -1 for null, and its number as {@code v}. */
final class Keys {
    enum Form {
        INTEGER,
        DENSE,
        STRING,
        COMPOSITE
    }

    final long[] ids;

    private Keys(long[] ids) {
        this.ids = ids;
    }

    static Keys draw(SplittableRandom random, int rows, int distinct, double hotShare, double nullShare) {
        long[] ids = new long[rows];
        boolean unique = distinct >= rows && random.nextBoolean();
        Arrays.setAll(
                ids,
                row -> random.nextDouble() < nullShare
                        ? -1
                        : random.nextDouble() < hotShare ? 0 : unique ? row : random.nextInt(distinct));
        return new Keys(ids);
    }

    Table table(Form form, int from, int to) {
        return Table.builder()
                .column(
                        "k",
                        form == Form.STRING
                                ? column(DataType.STRING, from, to, id -> "k".repeat((int) (id % 40)) + id)
                                : column(
                                        DataType.INT64,
                                        from,
                                        to,
                                        id -> form == Form.DENSE
                                                ? id - 9
                                                : form == Form.COMPOSITE ? id / 7 : Mixing.mix(id)))
                .column("j", column(DataType.INT64, from, to, id -> id % 7))
                .column("v", Column.ofLongs(LongStream.range(from, to).toArray()))
                .build();
    }

    /** Returns a source of unknown size, which runs {@code eachBatch} first. */
    BatchSource stream(Form form, int batchRows, Runnable eachBatch) {
        return new BatchSource() {
            private int from;

            @Override
            public Schema schema() {
                return new Keys(new long[] {-1}).table(form, 0, 1).schema();
            }

            @Override
            public @Nullable Table next() {
                eachBatch.run();
                int start = from;
                from = Math.min(ids.length, from + batchRows);
                return start == from ? null : table(form, start, from);
            }
        };
    }

    private Column column(DataType type, int from, int to, LongFunction<Object> value) {
        List<@Nullable Object> values = new ArrayList<>();
        for (int row = from; row < to; row++) {
            values.add(ids[row] < 0 ? null : value.apply(ids[row]));
        }
        return Column.ofValues(type, values);
    }
}
