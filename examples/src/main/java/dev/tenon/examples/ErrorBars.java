package dev.tenon.examples;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.stream.LongStream;

/** Estimates an average to within 1% from a small part of a join, although the values rise from row to row. */
final class ErrorBars {
    private static final int SALES = 4_000_000;

    private ErrorBars() {}

    static void main() {
        Table sales = Table.builder()
                .column(
                        "shop",
                        Column.ofLongs(
                                LongStream.range(0, SALES).map(row -> row % 3).toArray()))
                .column(
                        "cents",
                        Column.ofLongs(LongStream.range(0, SALES)
                                .map(row -> 500 + row / 4000)
                                .toArray()))
                .build();
        Table shops = Table.builder()
                .column("shop", Column.ofLongs(0, 1, 2))
                .column("town", Column.ofStrings("Leeds", "York", "Leeds"))
                .build();

        try (JoinEngine engine = JoinEngine.builder().build()) {
            Snapshot answer = engine.join(sales, shops)
                    .on("shop")
                    .seed(1)
                    .aggregate("avg(cents)")
                    .groupBy("town")
                    .untilError(0.01)
                    .run();
            for (Snapshot.Group group : answer.groups()) {
                Estimate mean = group.values().getFirst();
                IO.println(group.key().getFirst() + " " + Math.round(mean.low().orElseThrow()) + " to "
                        + Math.round(mean.high().orElseThrow()));
            }
        }
    }
}
