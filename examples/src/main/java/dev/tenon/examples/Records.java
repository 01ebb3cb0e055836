package dev.tenon.examples;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.tenon.engine.Cursor;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Table;
import java.lang.foreign.MemorySegment;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Records go into a join, and its result comes out as records, and then as a column. */
final class Records {
    private Records() {}

    record Order(UUID customer, LocalDate day, long cents) {}

    record Customer(UUID customer, String name) {}

    record Sale(String name, LocalDate day) {}

    static void main() {
        UUID ada = UUID.randomUUID();
        Table orders = Table.ofRecords(
                Order.class,
                List.of(new Order(ada, LocalDate.of(2026, 5, 1), 1250), new Order(ada, LocalDate.of(2026, 5, 4), 700)));
        Table customers = Table.ofRecords(Customer.class, List.of(new Customer(ada, "Ada")));
        try (JoinEngine engine = JoinEngine.builder().build()) {
            Join join = engine.join(orders, customers).on("customer");
            try (Stream<Sale> sales = join.orderBy("day").open().stream(Sale.class)) {
                sales.forEach(IO::println);
            }

            long cents = 0;
            try (Cursor rows = join.select("cents").open()) {
                while (rows.next()) {
                    MemorySegment values = rows.batch().column(0).values();
                    for (int row = 0; row < rows.batch().size(); row++) {
                        cents += values.getAtIndex(JAVA_LONG, row);
                    }
                }
            }
            IO.println(cents + " cents");
        }
    }
}
