package dev.tenon.cli.internal;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Table;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Made-up orders, each of a customer drawn at random. They are the same in every run.
 *
 * @param amountCents the sum of all orders' amounts
 * @param points the sum, over all orders, of the customer's points
 */
record DemoTables(Table orders, Table customers, long amountCents, long points) {
    static final DataType MONEY = DataType.decimal(9, 2);

    private static final int ORDERS = 4_000_000;
    private static final int CUSTOMERS = 100_000;
    private static final List<String> NAMES =
            List.of("Ada", "Bashir", "Chen", "Dagny", "Emeka", "Farah", "Goran", "Hana", "Ines", "Jomo", "Kaito");
    private static final List<String> CITIES =
            List.of("Accra", "Bergen", "Cusco", "Dublin", "Hanoi", "Kyoto", "Lisbon", "Oaxaca", "Perth", "Tunis");

    static DemoTables generate() {
        SplittableRandom random = new SplittableRandom(1);
        int[] points = random.ints(CUSTOMERS, 0, 1000).toArray();
        Table customers = Table.builder()
                .column("customer", numbered(CUSTOMERS))
                .column("name", drawn(NAMES, random))
                .column("city", drawn(CITIES, random))
                .column("points", Column.ofInts(points))
                .build();

        int[] buyers = new int[ORDERS];
        long[] cents = new long[ORDERS];
        long centsSum = 0;
        long pointsSum = 0;
        for (int order = 0; order < ORDERS; order++) {
            buyers[order] = 1 + random.nextInt(CUSTOMERS);
            cents[order] = random.nextInt(100, 50_000);
            centsSum += cents[order];
            pointsSum += points[buyers[order] - 1];
        }
        Table orders = Table.builder()
                .column("order", numbered(ORDERS))
                .column("customer", Column.ofInts(buyers))
                .column("amount", Column.of(MONEY, ORDERS, MemorySegment.ofArray(cents)))
                .build();
        return new DemoTables(orders, customers, centsSum, pointsSum);
    }

    private static Column numbered(int rows) {
        return Column.ofInts(IntStream.rangeClosed(1, rows).toArray());
    }

    private static Column drawn(List<String> words, SplittableRandom random) {
        return Column.ofStrings(
                random.ints(CUSTOMERS, 0, words.size()).mapToObj(words::get).toArray(String[]::new));
    }
}
