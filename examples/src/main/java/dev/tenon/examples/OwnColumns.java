package dev.tenon.examples;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.PreparedTable;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Table;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.LongAdder;

/** Joins on an off-heap key column that the program owns, against a prepared table, and gets back row numbers. */
final class OwnColumns {
    private static final int SALES = 1_000_000;

    private OwnColumns() {}

    static void main() {
        long[] productIds = {70, 80, 90};
        long[] cents = {100, 250, 400};
        try (Arena arena = Arena.ofShared();
                JoinEngine engine = JoinEngine.builder().build();
                PreparedTable products = engine.prepare(
                        Table.builder()
                                .column("product", Column.ofLongs(productIds))
                                .build(),
                        "product")) {
            MemorySegment sold = arena.allocate(JAVA_LONG, SALES);
            for (int sale = 0; sale < SALES; sale++) {
                sold.setAtIndex(JAVA_LONG, sale, productIds[sale % 2]);
            }
            Table sales = Table.builder()
                    .column("product", Column.of(DataType.INT64, SALES, sold))
                    .build();

            LongAdder revenue = new LongAdder();
            engine.join(sales, products).on("product").forEachPair(() -> (_, productRows, count) -> {
                long sum = 0;
                for (int pair = 0; pair < count; pair++) {
                    sum += cents[(int) productRows[pair]];
                }
                revenue.add(sum);
            });
            IO.println("revenue " + revenue);
        }
    }
}
