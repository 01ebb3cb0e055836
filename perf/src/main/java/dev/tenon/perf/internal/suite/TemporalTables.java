package dev.tenon.perf.internal.suite;

import static dev.tenon.perf.internal.measure.RunnerOptions.scaled;
import static dev.tenon.perf.internal.suite.EverydayTables.random;

/** The tables of {@code tenon-perf temporal}, as DuckDB queries that generate them. */
record TemporalTables(double scale, boolean oneKey) {
    /** Past every coordinate of an interval, so that a peer can fold the group into it. */
    static final long GROUP_SPAN = 1L << 40;

    private static final long DAY_MICROS = 86_400_000_000L;
    private static final int SYMBOLS = 5000;
    private static final int GROUPS = 24;

    /** One interval in this many is a thousand to fifty thousand times as long as the others. */
    private static final int LONG_EVERY = 50_000;

    private static final int RANGE_SPACING = 4096;

    String query(String table) {
        long ranges = scaled(1_000_000, scale);
        long products = Math.max(1000, scaled(200_000, scale));
        return switch (table) {
            case "trades" -> ticks("id", "price", 1, scaled(50_000_000, scale));
            case "quotes" -> ticks("quote", "bid", 4, scaled(10_000_000, scale));
            case "shuffled_trades" -> query("trades") + " ORDER BY hash(i)";
            case "shuffled_quotes" -> query("quotes") + " ORDER BY hash(i)";
            case "points" ->
                "SELECT i AS id, %s AS address FROM range(%d) t(i)"
                        .formatted(random(7, ranges * RANGE_SPACING), scaled(20_000_000, scale));
            // Some overlap their neighbours, and some leave gaps.
            case "ranges" ->
                "SELECT i AS block, i * %d + %s AS lo, lo + %s AS hi FROM range(%d) t(i) ORDER BY hash(i)"
                        .formatted(RANGE_SPACING, random(8, RANGE_SPACING / 4), random(9, 2 * RANGE_SPACING), ranges);
            case "reads" -> intervals("id", 10);
            case "features" -> intervals("feature", 13);
            case "sales" ->
                "SELECT i AS id, %s AS product, %s / 4 AS amount FROM range(%d) t(i)"
                        .formatted(random(1, products + products / 20), random(2, 4000), scaled(32 << 20, scale));
            case "products" ->
                "SELECT i AS product, i * 7 AS code, 'product ' || md5(i::TEXT)[:4 + i %% 16] AS title FROM range(%d) t(i) ORDER BY hash(i)"
                        .formatted(products);
            default -> throw new IllegalArgumentException(table);
        };
    }

    /** A day's events in the order of their times, no two of which are equal. */
    private String ticks(String id, String value, int stream, long rows) {
        long step = DAY_MICROS / rows;
        return "SELECT i AS %s, 'S' || %s AS symbol, make_timestamp(1700000000000000 + i * %d + %s) AS ts, %s / 4 AS %s FROM range(%d) t(i)"
                .formatted(
                        id,
                        random(stream, oneKey ? 1 : SYMBOLS),
                        step,
                        random(stream + 1, step),
                        random(stream + 2, 4000),
                        value,
                        rows);
    }

    /** In each group an interval starts every 1,000 units, and most are up to twice that long. */
    private String intervals(String id, int stream) {
        long rows = scaled(5_000_000, scale);
        int groups = oneKey ? 1 : GROUPS;
        return "SELECT i AS %s, %s::INT AS chromosome, %s AS lo, lo + CASE WHEN i %% %d = 1 THEN 1000000 + %s ELSE %s END AS hi FROM range(%d) t(i)"
                .formatted(
                        id,
                        random(stream, groups),
                        random(stream + 1, rows * 1000 / groups),
                        LONG_EVERY,
                        random(stream + 2, 49_000_000),
                        random(stream + 2, 2000),
                        rows);
    }
}
