package dev.tenon.perf.internal.stress;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes random SQL over {@link RandomTables}: two to six tables in joins of every type, with cycles, subqueries and groups. */
public final class RandomQuery {
    /** A part of a FROM clause, and the tables whose columns it gives. */
    private record Joined(String text, List<String> aliases) {}

    private static final String AGGREGATES = " /* aggregates */ ";

    private final SplittableRandom random;
    private final int maxRows;
    private final boolean allowsProducts;
    private int aliases;

    /** Joins without a key, or on one with few values, are written only for tables of a few dozen rows. */
    public RandomQuery(SplittableRandom random, int maxRows) {
        this.random = random;
        this.maxRows = maxRows;
        this.allowsProducts = maxRows <= 30;
    }

    /** Returns a query whose rows are settled, though not always their order. */
    public String next() {
        aliases = 0;
        int tables = random.nextInt(2, 7);
        Joined from = random.nextInt(4) == 0 ? commaJoin(tables) : filtered(join(tables));
        List<String> visible = from.aliases;
        String values = some(1, 3, () -> random.nextInt(12) == 0 ? subquery(visible) : value(visible), ", ");
        String query = switch (random.nextInt(6)) {
            case 0 -> "SELECT " + some(1, 3, () -> aggregate(visible), ", ") + AGGREGATES + "FROM " + from.text;
            case 1 ->
                "SELECT " + value(visible) + ", " + some(1, 2, () -> aggregate(visible), ", ") + AGGREGATES + "FROM "
                        + from.text + " GROUP BY 1" + pick("", "", " HAVING count(*) > 1");
            case 2 -> "SELECT DISTINCT " + values + " FROM " + from.text;
            default -> "SELECT " + values + " FROM " + from.text;
        };
        return "WITH shared AS (SELECT min(id) AS id, k, max(j) AS j, min(s) AS s, max(d) AS d, max(day) AS day FROM t0 GROUP BY k) "
                + query + pick("", "", "", " ORDER BY ALL LIMIT 5", " ORDER BY ALL DESC LIMIT 20 OFFSET 3");
    }

    /** Tells whether a query that this class wrote selects an aggregate, and so can be estimated. */
    public static boolean aggregates(String query) {
        return query.contains(AGGREGATES);
    }

    private Joined commaJoin(int tables) {
        List<String> items = new ArrayList<>();
        List<String> visible = new ArrayList<>();
        List<String> terms = new ArrayList<>();
        for (int table = 0; table < tables; table++) {
            Joined next = table();
            if (table > 0) {
                terms.add(condition(visible, next.aliases));
            }
            items.add(random.nextInt(table + 1), next.text);
            visible.addAll(next.aliases);
        }
        terms.add(some(1, 2, () -> filter(visible), " AND "));
        return new Joined(String.join(", ", items) + " WHERE " + String.join(" AND ", terms), visible);
    }

    private Joined filtered(Joined from) {
        return random.nextInt(3) == 0
                ? from
                : new Joined(from.text + " WHERE " + some(1, 2, () -> filter(from.aliases), " AND "), from.aliases);
    }

    private Joined join(int tables) {
        if (tables == 1) {
            return table();
        }
        int rightTables = random.nextInt(3) > 0 ? 1 : random.nextInt(1, tables);
        Joined left = join(tables - rightTables);
        Joined right = join(rightTables);
        String type = pick("INNER", "INNER", "INNER", "LEFT", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI");
        return new Joined(
                left.text + " " + type + " JOIN " + (rightTables == 1 ? right.text : "(" + right.text + ")") + " ON "
                        + condition(left.aliases, right.aliases),
                type.equals("SEMI") || type.equals("ANTI")
                        ? left.aliases
                        : Stream.concat(left.aliases.stream(), right.aliases.stream())
                                .toList());
    }

    private Joined table() {
        String alias = "a" + aliases++;
        String stored = "t" + random.nextInt(RandomTables.COUNT - (random.nextInt(4) == 0 ? 0 : 1));
        String text = switch (random.nextInt(14)) {
            case 0 -> "shared";
            case 1 -> "(SELECT * FROM " + stored + " WHERE " + predicate(List.of(stored)) + ")";
            case 2 -> "(SELECT id, coalesce(k, id) + 1 AS k, 2 AS j, s, d, day FROM " + stored + ")";
            case 3 -> "(SELECT * FROM " + stored + " ORDER BY id DESC LIMIT " + maxRows / 3 + ")";
            default -> stored;
        };
        return new Joined(text + " " + alias, List.of(alias));
    }

    /** Further equalities between other tables make cycles and composite keys. */
    private String condition(List<String> left, List<String> right) {
        String key = allowsProducts && random.nextInt(12) == 0
                ? column(left, "k") + pick(" < ", " >= ", " IS NOT DISTINCT FROM ") + column(right, "k")
                : equality(left, right);
        return switch (random.nextInt(10)) {
            case 0 ->
                key + " AND "
                        + (allowsProducts ? column(left, "j") + " = " + column(right, "j") : equality(left, right));
            case 1 -> key + " AND " + column(left, "d") + pick(" < ", " <> ") + column(right, "d");
            case 2 -> key + " AND " + predicate(random.nextBoolean() ? left : right);
            case 3 -> "((" + key + " AND " + predicate(left) + ") OR (" + key + " AND " + predicate(right) + "))";
            default -> key;
        };
    }

    private String equality(List<String> left, List<String> right) {
        String text = pick("s", "day", "", "", "", "", "");
        return text.isEmpty()
                ? column(left, pick("k", "id")) + pick("", "", "", " + 1") + " = " + column(right, pick("k", "id"))
                : column(left, text) + " = " + column(right, text);
    }

    private String filter(List<String> visible) {
        return switch (random.nextInt(8)) {
            case 0, 1 -> subquery(visible);
            case 2 -> "(" + subquery(visible) + " OR " + predicate(visible) + ")";
            default -> predicate(visible);
        };
    }

    private String subquery(List<String> visible) {
        Joined inner = table();
        String not = pick("", "NOT ");
        return switch (random.nextInt(6)) {
            case 0, 1 ->
                not + "EXISTS (SELECT 1 FROM " + inner.text + " WHERE " + equality(visible, inner.aliases)
                        + pick("", " AND " + column(visible, "j") + " <> " + column(inner.aliases, "j")) + ")";
            case 2 ->
                column(visible, "d") + " < (SELECT " + pick("max(", "min(") + column(inner.aliases, "d") + ") FROM "
                        + inner.text + ")";
            case 3 ->
                column(visible, "j") + " " + not + "IN (SELECT " + column(inner.aliases, "j") + " FROM " + inner.text
                        + " WHERE " + equality(visible, inner.aliases) + ")";
            default ->
                column(visible, pick("k", "id")) + " " + not + "IN (SELECT " + column(inner.aliases, pick("k", "id"))
                        + " FROM " + inner.text + pick("", " WHERE " + predicate(inner.aliases)) + ")";
        };
    }

    private String predicate(List<String> visible) {
        return switch (random.nextInt(9)) {
            case 0, 1 -> column(visible, pick("k", "id")) + pick(" < ", " >= ", " <> ") + random.nextInt(maxRows / 2);
            case 2 -> column(visible, "j") + pick(" = 2", " IN (0, 1)", " <> 3", " NOT IN (1, 7)");
            case 3 -> column(visible, pick("k", "s", "id")) + pick(" IS NULL", " IS NOT NULL", " IS NOT NULL");
            case 4 -> column(visible, "s") + pick(" LIKE '%1%'", " > 'a long common prefix 3'");
            case 5 -> "coalesce(" + column(visible, "j") + ", 1) <= " + column(visible, "j");
            case 6 -> column(visible, "d") + " BETWEEN 1 AND 7.5";
            case 7 -> "NOT (" + predicate(visible) + ")";
            default -> "(" + predicate(visible) + " OR " + predicate(visible) + ")";
        };
    }

    private String value(List<String> visible) {
        return random.nextInt(6) == 0
                ? "coalesce(" + column(visible, "k") + ", " + column(visible, "id") + " * 2)"
                : column(visible, pick("id", "k", "j", "s", "d", "day"));
    }

    private String aggregate(List<String> visible) {
        return pick(
                "count(*)",
                "sum(" + column(visible, pick("id", "d")) + ")",
                pick("count(", "count(DISTINCT ", "min(", "max(") + value(visible) + ")");
    }

    private String column(List<String> visible, String name) {
        return visible.get(random.nextInt(visible.size())) + "." + name;
    }

    private String some(int least, int most, Supplier<String> part, String separator) {
        return Stream.generate(part).limit(random.nextInt(least, most + 1)).collect(Collectors.joining(separator));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
