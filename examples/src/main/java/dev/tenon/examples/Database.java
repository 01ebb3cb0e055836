package dev.tenon.examples;

import dev.tenon.engine.JoinEngine;
import dev.tenon.jdbc.Jdbc;
import dev.tenon.memory.Table;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** Joins a query's rows with a table in memory, and stores the result in the database. */
final class Database {
    private Database() {}

    record Customer(long id, String name) {}

    static void main() throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite::memory:");
                Statement statement = connection.createStatement();
                JoinEngine engine = JoinEngine.builder().build()) {
            statement.executeUpdate(
                    "create table orders (customer integer, cents integer); insert into orders values (1, 900), (2, 50)");
            Jdbc shop = Jdbc.of(connection);
            Table customers = Table.ofRecords(Customer.class, List.of(new Customer(1, "Ada"), new Customer(2, "Bo")));

            engine.join(shop.query("select * from orders where cents > ?", 100), customers)
                    .on("customer=id")
                    .select("name", "cents")
                    .writeTo(shop.createTable("large orders"));

            try (Table stored = engine.load(shop.table("large orders"))) {
                stored.stream().forEach(IO::println);
            }
        }
    }
}
