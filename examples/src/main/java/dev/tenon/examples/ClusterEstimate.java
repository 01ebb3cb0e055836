package dev.tenon.examples;

import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinSide;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Table;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A host spreads an aggregation over its machines. Here each block of the sampled input is one task, and all run in this process. */
final class ClusterEstimate {
    private static final int BLOCKS = 64;
    private static final int BLOCK_ROWS = 100;

    private ClusterEstimate() {}

    record Sale(long shop, long cents, int group) {}

    record Shop(long shop) {}

    static void main() {
        try (JoinEngine engine = JoinEngine.builder().build()) {
            Snapshot answer = describe(engine, List.of())
                    .coordinate(
                            BLOCKS,
                            (groups, _) -> Optional.of(groups.entrySet().stream()
                                    .map(block -> describe(engine, read(block.getKey(), block.getValue()))
                                            .aggregate())
                                    .toList()),
                            _ -> {});
            IO.println(answer.groups().getFirst().values().getFirst().value() + " cents");
        }
    }

    private static ClusterAggregation describe(JoinEngine engine, List<Sale> sales) {
        return engine.join(Table.ofRecords(Sale.class, sales), Table.ofRecords(Shop.class, List.of(new Shop(0))))
                .on("shop")
                .seed(1)
                .aggregate("sum(cents)")
                .onCluster(JoinSide.LEFT);
    }

    private static List<Sale> read(long block, int group) {
        return IntStream.range(0, BLOCK_ROWS)
                .mapToObj(row -> new Sale(row % 2, block, group))
                .toList();
    }
}
