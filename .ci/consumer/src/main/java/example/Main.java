package example;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.stream.IntStream;

/** Spills a join on long strings, and then takes the paths that have libraries of their own: a limit, and an estimate. */
public final class Main {
    public static void main(String[] arguments) {
        String[] names = IntStream.range(0, 500_000)
                .mapToObj(row -> row + " is a name too long to be hashed inline")
                .toArray(String[]::new);
        Table table = Table.builder().column("name", Column.ofStrings(names)).build();
        JoinMonitor monitor = new JoinMonitor();
        try (JoinEngine engine = JoinEngine.builder().memoryLimit(16 << 20).build()) {
            Join join = engine.join(table, table).on("name");
            IO.println(join.monitor(monitor).count() + " rows, spilled: "
                    + (monitor.statistics().orElseThrow().spillBytesWritten() > 0)
                    + ", first: " + join.limit(3).open().stream().count()
                    + ", estimated: " + (join.estimateCount(0.5).value() != null)
                    + ", advised: " + join.explain().toString().contains("--add-exports"));
        }
    }
}
