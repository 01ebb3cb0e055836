package dev.tenon.perf.internal.suite;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinType;
import dev.tenon.engine.Match;

/**
 * The joins of {@code tenon-perf temporal}, for Tenon and for DuckDB. Those of Polars are in {@code polars_peer.py}, under the same
 * names.
 */
public enum TemporalWorkload {
    ASOF_SORTED("trades", "quotes", "quote"),
    ASOF_SHUFFLED("shuffled_trades", "shuffled_quotes", "quote"),
    RANGES("points", "ranges", "block"),
    OVERLAPS("reads", "features", "feature"),
    /** Is timed against Tenon's own plain left join. */
    KEEP_ORDER("sales", "products", "code");

    final String left;
    final String right;

    /** The result's column that tells the right row. The left one's is {@code id}. */
    private final String match;

    TemporalWorkload(String left, String right, String match) {
        this.left = left;
        this.right = right;
        this.match = match;
    }

    Join describe(Join inputs) {
        return switch (this) {
            case ASOF_SORTED, ASOF_SHUFFLED ->
                inputs.on("symbol").asOf("ts").type(JoinType.LEFT).select("id", "left.ts", "price", "quote", "bid");
            case RANGES -> inputs.condition("address between lo and hi").select("id", "address", "block");
            case OVERLAPS ->
                inputs.on("chromosome")
                        .condition("left.lo < right.hi and right.lo < left.hi")
                        .select("id", "feature");
            case KEEP_ORDER -> plainLookup(inputs).keepOrder().match(Match.FIRST);
        };
    }

    static Join plainLookup(Join inputs) {
        return inputs.on("product").type(JoinType.LEFT).select("id", "amount", "code", "title");
    }

    /** DuckDB would compare all pairs of intervals in a group. Folding the group into the coordinates gets its range join instead. */
    String sql() {
        String tables = " FROM " + left + " l %s JOIN " + right + " r ON ";
        return switch (this) {
            case ASOF_SORTED, ASOF_SHUFFLED ->
                "SELECT id, l.ts, price, quote, bid" + tables.formatted("ASOF LEFT")
                        + "l.symbol = r.symbol AND l.ts >= r.ts";
            case RANGES -> "SELECT id, address, block" + tables.formatted("") + "address BETWEEN lo AND hi";
            case OVERLAPS ->
                "SELECT id, feature" + tables.formatted("")
                        + "l.chromosome * %1$d + l.lo < r.chromosome * %1$d + r.hi AND r.chromosome * %1$d + r.lo < l.chromosome * %1$d + l.hi"
                                .formatted(TemporalTables.GROUP_SPAN);
            case KEEP_ORDER -> "SELECT id, amount, code, title" + tables.formatted("LEFT") + "l.product = r.product";
        };
    }

    /** Returns a value whose sum changes if any left row gets another right one. */
    String digest() {
        return "(id % 1009 + 1) * coalesce(" + match + " + 1, 0)";
    }
}
