package dev.tenon.perf.internal.suite;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;

/** A shop's tables, as DuckDB queries that generate them. Doubles are multiples of 0.25, so their sums are exact in any order. */
final class EverydayTables {
    private static final int DAYS = 730;
    private static final int CHANNELS = 4;
    private static final String CHANNEL = "['web', 'app', 'shop', 'phone'][1 + (%s)::INT]";
    private static final String DAY = "DATE '2023-01-01' + (%s)::INT";

    private EverydayTables() {}

    static String query(String table, double scale) {
        long products = Math.max(1000, scaled(200_000, scale));
        long stores = Math.max(8, scaled(500, scale));
        long sessions = scaled(2 << 20, scale);
        return switch (table) {
            // One sale in 21 is of an unknown product.
            case "sales" ->
                """
                SELECT i AS id, %s AS product, %s AS customer, %s::INT AS store, %s AS sold, %s AS channel,
                    1 + %s::INT AS quantity, %s / 4 AS amount
                FROM range(%d) t(i)""".formatted(
                                random(1, products + products / 20),
                                random(2, scaled(3_000_000, scale)),
                                random(3, stores),
                                DAY.formatted(random(4, DAYS)),
                                CHANNEL.formatted(random(5, CHANNELS)),
                                random(6, 10),
                                random(7, 4_000_000),
                                scaled(32 << 20, scale));
            case "products" -> """
                SELECT i AS product, 'product ' || md5(i::TEXT)[:4 + i %% 16] AS title, 'category ' || %s AS category, %s / 4 AS price
                FROM range(%d) t(i) ORDER BY hash(i)""".formatted(random(8, 50), random(9, 4000), products);
            case "stores" ->
                "SELECT i::INT AS store, 'region ' || i %% 8 AS region FROM range(%d) t(i)".formatted(stores);
            case "calendar" ->
                "SELECT %s AS sold, month(sold)::INT AS month_number FROM range(%d) t(i)"
                        .formatted(DAY.formatted("i"), DAYS);
            case "rates" ->
                """
                SELECT %s AS sold, (i // %d)::INT AS store, %s AS channel, %s / 4 AS rate
                FROM range(%d) t(i) ORDER BY hash(i)""".formatted(
                                DAY.formatted("i % " + DAYS),
                                DAYS * CHANNELS,
                                CHANNEL.formatted("i // " + DAYS + " % " + CHANNELS),
                                random(10, 100),
                                DAYS * CHANNELS * stores);
            case "sessions" -> "SELECT %s AS token, i AS visitor FROM range(%d) t(i)".formatted(uuid("i"), sessions);
            case "clicks" ->
                "SELECT i AS id, %s AS token FROM range(%d) t(i)"
                        .formatted(uuid(random(11, sessions)), scaled(16 << 20, scale));
            default -> throw new IllegalArgumentException(table);
        };
    }

    /** Returns an expression that is uniform from 0 up to the bound, and independent of those with other streams. */
    static String random(int stream, long bound) {
        return "(hash(i * 16 + %d) %% %d)::BIGINT".formatted(stream, bound);
    }

    private static String uuid(String number) {
        return "md5(%s::TEXT)::UUID::TEXT".formatted(number);
    }
}
