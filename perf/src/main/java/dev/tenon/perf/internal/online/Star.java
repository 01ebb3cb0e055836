package dev.tenon.perf.internal.online;

import static dev.tenon.perf.internal.data.Mixing.draw;

import dev.tenon.memory.Table;
import dev.tenon.perf.internal.data.ColumnGenerator;
import dev.tenon.perf.internal.data.Morsel;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A shop's sales with three dimensions. Keys and amounts are uniform and independent, so any block of sales is like any other. */
record Star(long sales, long products) {
    static final String QUERY = """
            SELECT region, sum(amount)
            FROM sales JOIN products USING (product) JOIN calendar USING (sold) JOIN stores USING (store)
            WHERE price < 500 AND month_number <= 9 GROUP BY region""";

    private static final int DAYS = 720;
    private static final int STORES = 500;
    private static final int REGIONS = 8;

    Map<String, Table> generate(Arena arena) {
        return Map.of(
                "sales",
                ColumnGenerator.table(
                        List.of(
                                new ColumnGenerator.Ints("product", this::product),
                                new ColumnGenerator.Ints("sold", Star::day),
                                new ColumnGenerator.Ints("store", Star::store),
                                new ColumnGenerator.Longs("amount", Star::amount)),
                        sales,
                        arena),
                "products",
                dimension("product", products, "price", Star::price, arena),
                "calendar",
                dimension("sold", DAYS, "month_number", Star::month, arena),
                "stores",
                dimension("store", STORES, "region", store -> store % REGIONS, arena));
    }

    /** Returns the query's answer by region, without any join. */
    Map<String, Double> answer() {
        AtomicLongArray sums = new AtomicLongArray(REGIONS);
        Morsel.cover(sales).forEach(morsel -> {
            long[] own = new long[REGIONS];
            for (long row = morsel.from(); row < morsel.to(); row++) {
                own[(int) (store(row) % REGIONS)] +=
                        price(product(row)) < 500 && month(day(row)) <= 9 ? amount(row) : 0;
            }
            IntStream.range(0, REGIONS).forEach(region -> sums.addAndGet(region, own[region]));
        });
        return IntStream.range(0, REGIONS).boxed().collect(Collectors.toMap(String::valueOf, region ->
                (double) sums.get(region)));
    }

    private static Table dimension(String key, long rows, String name, LongUnaryOperator value, Arena arena) {
        return ColumnGenerator.table(
                List.of(new ColumnGenerator.Ints(key, row -> row), new ColumnGenerator.Ints(name, value)), rows, arena);
    }

    private long product(long row) {
        return draw(4 * row, products);
    }

    private static long day(long row) {
        return draw(4 * row + 1, DAYS);
    }

    private static long store(long row) {
        return draw(4 * row + 2, STORES);
    }

    private static long amount(long row) {
        return draw(4 * row + 3, 1_000_000);
    }

    private static long price(long product) {
        return draw(~product, 1000);
    }

    private static long month(long day) {
        return 1 + day / 30 % 12;
    }
}
