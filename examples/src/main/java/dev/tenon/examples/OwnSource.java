package dev.tenon.examples;

import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.Table;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;

/** A source that all workers read, and that skips the splits which a join has no use for. */
final class OwnSource implements SplitSource {
    private static final long SPLIT_ROWS = 10_000;

    private final AtomicInteger splitsRead = new AtomicInteger();

    static void main() {
        OwnSource numbers = new OwnSource();
        Table wanted =
                Table.builder().column("n", Column.ofLongs(25_000, 31_000)).build();
        try (JoinEngine engine = JoinEngine.builder().build()) {
            IO.println(engine.join(numbers, wanted).on("n").count() + " rows from " + numbers.splitsRead + " splits");
        }
    }

    @Override
    public Schema schema() {
        return Schema.of(new Field("n", DataType.INT64, false));
    }

    @Override
    public int splitCount() {
        return 100;
    }

    @Override
    public Reader open(int split, Request request) {
        long first = split * SPLIT_ROWS;
        long end = first + SPLIT_ROWS;
        for (Range range : request.ranges()) {
            if ((range.min() instanceof Long min && min >= end) || (range.max() instanceof Long max && max < first)) {
                return () -> null;
            }
        }
        splitsRead.incrementAndGet();
        Queue<Table> batches = new ArrayDeque<>();
        batches.add(Table.builder()
                .column("n", Column.ofLongs(LongStream.range(first, end).toArray()))
                .build());
        return batches::poll;
    }
}
