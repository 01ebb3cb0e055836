package dev.tenon.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.csv.Csv;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Source;
import java.io.ByteArrayInputStream;

/** Joins three CSV inputs in one pipeline, sums a column exactly, and reads the run's statistics. */
final class ChainedFiles {
    private ChainedFiles() {}

    static void main() {
        Source items = csv("items", "order,price\n1,0.10\n1,0.20\n2,5.00\n");
        Source orders = csv("orders", "order,customer\n1,007\n2,008\n");
        Source customers = csv("customers", "id,country\n007,NA\n008,SE\n");

        try (JoinEngine engine = JoinEngine.builder().build()) {
            JoinMonitor monitor = new JoinMonitor();
            Join ordered = engine.join(items, orders).on("order");
            Number sum = engine.join(ordered, customers)
                    .on("customer=id")
                    .where("country = 'NA'")
                    .monitor(monitor)
                    .totals("sum(price)")
                    .getFirst();
            IO.println(sum + " from " + monitor.statistics().orElseThrow().rowsOut() + " rows");
        }
    }

    /** A file is read the same way, with {@code read(Path)}. */
    private static Source csv(String name, String text) {
        return Csv.standard().read(new ByteArrayInputStream(text.getBytes(UTF_8)), name);
    }
}
