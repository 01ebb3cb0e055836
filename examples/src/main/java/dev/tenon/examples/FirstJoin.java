package dev.tenon.examples;

import dev.tenon.engine.Cursor;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinType;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;

/** Joins two tables made of arrays, and pulls the rows from a cursor. */
final class FirstJoin {
    private FirstJoin() {}

    static void main() {
        Table orders = Table.builder()
                .column("custkey", Column.ofLongs(1, 2, 2, 9))
                .column("total", Column.ofDoubles(12.5, 40, 7.25, 99))
                .build();
        Table customers = Table.builder()
                .column("custkey", Column.ofLongs(1, 2, 3))
                .column("name", Column.ofStrings("Acme", "Bolt", "Cog"))
                .build();

        try (JoinEngine engine = JoinEngine.builder().memoryLimit(1L << 30).build();
                Cursor rows = engine.join(orders, customers)
                        .on("custkey")
                        .type(JoinType.LEFT)
                        .select("name", "total")
                        .open()) {
            while (rows.next()) {
                Batch batch = rows.batch();
                for (int row = 0; row < batch.size(); row++) {
                    IO.println(batch.getString(0, row) + " " + batch.getDouble(1, row));
                }
            }
        }
    }
}
