package dev.tenon.examples;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.Lookup;
import dev.tenon.engine.PreparedTable;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.List;

/** A service prepares a table once, and each of its threads looks a few keys up for a request. */
final class PriceService {
    private PriceService() {}

    static void main() {
        Table products = Table.builder()
                .column("sku", Column.ofStrings("bolt", "nut", "washer"))
                .column("cents", Column.ofLongs(40, 15, 5))
                .build();
        try (JoinEngine engine = JoinEngine.builder().build();
                PreparedTable prices = engine.prepare(products, "sku")) {
            Lookup lookup = prices.lookup("cents");

            List<String> basket = List.of("washer", "rivet", "bolt");
            basket.forEach(lookup::add);
            Batch found = lookup.find();
            for (int row = 0; row < found.size(); row++) {
                IO.println(basket.get(lookup.keyOf(row)) + " " + found.getLong(0, row));
            }
        }
    }
}
