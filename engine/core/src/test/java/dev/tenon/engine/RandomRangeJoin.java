package dev.tenon.engine;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A random as-of, range, first-match or keyless join of two random tables, and its rows by a nested loop. */
final class RandomRangeJoin {
    /** A row has a key, two ordered values, a small number and a note. */
    private record Row(
            int id,
            @Nullable String k,
            @Nullable Object a,
            @Nullable Object b,
            @Nullable Long n) {
        String note() {
            return "note ".repeat(id % 4) + id;
        }
    }

    private record Condition(String text, BiPredicate<Row, Row> holds) {
        Condition and(Condition other) {
            return new Condition(text + " and " + other.text, holds.and(other.holds));
        }

        Condition or(Condition other) {
            return new Condition("(" + text + " or " + other.text + ")", holds.or(other.holds));
        }
    }

    private final OrderCase order;
    private final SplittableRandom random;
    private final List<Row> lefts;
    private final List<Row> rights;
    private final List<String> settings = new ArrayList<>();
    private Join join;
    private BiPredicate<Row, Row> matches = (_, _) -> true;
    private BiFunction<Row, List<Row>, List<Row>> kept = (_, all) -> all;
    private final JoinType type;
    final boolean keepsOrder;

    /** Without text, a right row may be narrow enough to lie in a hash table. */
    private final boolean withNotes;

    RandomRangeJoin(JoinEngine engine, OrderCase order, int maxRows, SplittableRandom random) {
        this.order = order;
        this.random = random;
        this.withNotes = random.nextInt(3) > 0;
        int keys = pick(1, 3, 40, 5000);
        String prefix = pick("", "a key that is hashed ");
        this.lefts = rows(maxRows, keys, prefix, order.leftValues());
        this.rights = rows(maxRows, keys, prefix, order.rightValues());
        this.join = engine.join(table(lefts, order.leftType()), table(rights, order.rightType()))
                .seed(random.nextLong());

        boolean asOf = random.nextInt(3) == 0;
        boolean keyed = random.nextBoolean();
        this.type = asOf ? pick(JoinType.INNER, JoinType.LEFT) : pick(JoinType.values());
        set(type.toString(), join.type(type));
        if (keyed) {
            addKey();
        }
        Match match = pick(Match.ALL, Match.ALL, Match.FIRST, Match.LAST);
        set("match " + match, join.match(match));
        if (asOf) {
            addAsOf(match);
        } else {
            kept = (_, all) -> match == Match.ALL || all.isEmpty()
                    ? all
                    : List.of(match == Match.FIRST ? all.getFirst() : all.getLast());
        }

        if (random.nextInt(4) < (asOf ? 1 : 3)) {
            Condition condition = condition();
            matches = matches.and(condition.holds);
            set(condition.text, join.condition(condition.text));
        } else if (!keyed && !asOf) {
            set("cross", join.cross());
        }
        this.keepsOrder = random.nextBoolean();
        if (keepsOrder) {
            set("keep order", join.keepOrder());
        }
        if (random.nextBoolean()) {
            set("sorted index", join.algorithm(Algorithm.SORTED_INDEX));
        }
    }

    Join join() {
        return join.select(Stream.of("left", "right")
                        .limit(emitsPairs() ? 2 : 1)
                        .flatMap(side -> Stream.of(side + ".id", side + ".note").limit(withNotes ? 2 : 1))
                        .toArray(String[]::new))
                .indicator("source");
    }

    /** Returns the rows in the order that {@link Join#keepOrder} promises. */
    List<String> expected() {
        List<String> rows = new ArrayList<>();
        Set<Row> joined = new HashSet<>();
        for (Row left : lefts) {
            List<Row> own = keptFor(left);
            joined.addAll(own);
            if (!emitsPairs() && own.isEmpty() == (type == JoinType.ANTI)) {
                rows.add(spell(left) + (own.isEmpty() ? "|left" : "|both"));
            } else if (emitsPairs()) {
                own.forEach(right -> rows.add(spell(left) + "|" + spell(right) + "|both"));
                if (own.isEmpty() && (type == JoinType.LEFT || type == JoinType.FULL)) {
                    rows.add(spell(left) + "|" + spell(null) + "|left");
                }
            }
        }
        if (type == JoinType.RIGHT || type == JoinType.FULL) {
            rights.stream()
                    .filter(right -> !joined.contains(right))
                    .forEach(right -> rows.add(spell(null) + "|" + spell(right) + "|right"));
        }
        return rows;
    }

    /** Returns the matched, unmatched and multiplied rows of the left side, and then those of the right. */
    List<Long> expectedSummary() {
        int[] leftCounts = new int[lefts.size()];
        int[] rightCounts = new int[rights.size()];
        lefts.forEach(left -> keptFor(left).forEach(right -> {
            leftCounts[left.id]++;
            rightCounts[right.id]++;
        }));
        return Stream.of(leftCounts, rightCounts)
                .flatMap(counts -> Stream.<IntPredicate>of(n -> n > 0, n -> n == 0, n -> n > 1)
                        .map(test -> IntStream.of(counts).filter(test).count()))
                .toList();
    }

    @Override
    public String toString() {
        return order + ", " + lefts.size() + " by " + rights.size() + " rows: " + String.join(", ", settings);
    }

    private List<Row> keptFor(Row left) {
        return kept.apply(
                left, rights.stream().filter(right -> matches.test(left, right)).toList());
    }

    private void addKey() {
        boolean nullsEqual = random.nextInt(4) == 0;
        String key = pick("k", "k", "n");
        Function<Row, @Nullable Object> value = key.equals("k") ? Row::k : Row::n;
        matches = (left, right) ->
                (nullsEqual || value.apply(left) != null) && Objects.equals(value.apply(left), value.apply(right));
        set("on " + key + (nullsEqual ? " with nulls equal" : ""), join.on(key).nullsEqual(nullsEqual));
    }

    private void addAsOf(Match match) {
        AsOfDirection direction =
                order.isText() ? pick(AsOfDirection.BACKWARD, AsOfDirection.FORWARD) : pick(AsOfDirection.values());
        boolean strict = random.nextBoolean();
        String tolerance = order.isText() || random.nextBoolean()
                ? null
                : pick(new TreeSet<>(order.tolerances().keySet()).toArray(String[]::new));
        set("as of, " + direction, join.asOf("a=b").direction(direction));
        if (strict) {
            set("strict", join.strict());
        }
        if (tolerance != null) {
            set("within " + tolerance, join.tolerance(tolerance));
        }

        matches = matches.and((left, right) -> {
            if (Stream.of(left.a, right.b).anyMatch(value -> value == null || value.equals(Double.NaN))) {
                return false;
            }
            int side = order.compare(right.b, left.a);
            return (side == 0 ? !strict : direction != (side < 0 ? AsOfDirection.FORWARD : AsOfDirection.BACKWARD))
                    && (tolerance == null
                            || order.isWithin(
                                    left.a, right.b, order.tolerances().get(tolerance)));
        });
        kept = (left, all) -> {
            Comparator<Row> byValue = (one, other) -> order.compare(one.b, other.b);
            Comparator<Row> byPosition = Comparator.comparingInt(row -> match == Match.FIRST ? row.id : -row.id);
            Optional<Row> before = all.stream()
                    .filter(right -> order.compare(right.b, left.a) <= 0)
                    .min(byValue.reversed().thenComparing(byPosition));
            Optional<Row> after = all.stream()
                    .filter(right -> order.compare(right.b, left.a) > 0)
                    .min(byValue.thenComparing(byPosition));
            boolean takesAfter = before.isEmpty()
                    || (after.isPresent()
                            && direction == AsOfDirection.NEAREST
                            && order.compareDistances(left.a, after.get().b, before.get().b) < 0);
            return (takesAfter ? after : before).stream().toList();
        };
    }

    private Condition condition() {
        Condition unequal = new Condition(
                "left.n <> right.n", (left, right) -> left.n != null && right.n != null && !left.n.equals(right.n));
        Condition sameNumber =
                new Condition("left.n = right.n", (left, right) -> left.n != null && left.n.equals(right.n));
        Condition sameKey =
                new Condition("right.k = left.k", (left, right) -> left.k != null && left.k.equals(right.k));
        Condition sameId = new Condition("left.id = right.id + 1", (left, right) -> left.id == right.id + 1);
        Condition chosen = switch (random.nextInt(10)) {
            case 0 -> inequality("a", "a", random.nextBoolean());
            case 1 -> inequality("a", "a", false).and(inequality("a", "b", true));
            case 2 -> inequality("a", "a", true).and(inequality("b", "a", false));
            case 3 -> inequality("a", "b", true).and(inequality("b", "a", false));
            case 4 -> inequality("a", "a", random.nextBoolean()).and(inequality("b", "b", random.nextBoolean()));
            case 5, 6 -> order.bandWidth() == null ? unequal : band();
            case 7 ->
                sameKey.or(sameId).or(random.nextBoolean() ? sameNumber : sameNumber.and(inequality("a", "b", true)));
            case 8 -> sameId.or(inequality("a", "a", false).and(inequality("a", "b", true)));
            default -> unequal;
        };
        return random.nextInt(3) == 0 ? chosen.and(unequal) : chosen;
    }

    private Condition inequality(String leftColumn, String rightColumn, boolean leftIsLess) {
        boolean strict = random.nextBoolean();
        String text =
                "left." + leftColumn + (leftIsLess ? " <" : " >") + (strict ? " " : "= ") + "right." + rightColumn;
        return new Condition(text, (left, right) -> {
            Object one = leftColumn.equals("a") ? left.a : left.b;
            Object other = rightColumn.equals("a") ? right.a : right.b;
            return one != null && other != null && order.compare(one, other) * (leftIsLess ? 1 : -1) < (strict ? 0 : 1);
        });
    }

    private Condition band() {
        BigDecimal width = OrderCase.BAND;
        BiPredicate<Row, Row> known = (left, right) -> left.a != null && right.b != null;
        Condition atMost = new Condition(
                "left.a - right.b <= " + order.bandWidth(),
                known.and((left, right) -> order.compareDifference(left.a, right.b, width) <= 0));
        Condition beyond = new Condition(
                "right.b - left.a > " + order.bandWidth(),
                known.and((left, right) -> order.compareDifference(right.b, left.a, width) > 0));
        Condition within = new Condition(
                "abs(left.a - right.b) <= " + order.bandWidth(),
                atMost.holds.and((left, right) -> order.compareDifference(right.b, left.a, width) <= 0));
        return pick(atMost, beyond, within, within, atMost.and(inequality("a", "b", false)));
    }

    private List<Row> rows(int maxRows, int keys, String prefix, List<Object> values) {
        int nulls = pick(0, 0, 10);
        return IntStream.range(0, random.nextInt(12) == 0 ? random.nextInt(2) : random.nextInt(maxRows))
                .mapToObj(id -> {
                    // Most intervals are short, and some are empty, reversed or very long.
                    int start = random.nextInt(values.size());
                    int end = random.nextInt(8) == 0
                            ? random.nextInt(values.size())
                            : Math.min(start + random.nextInt(3), values.size() - 1);
                    return new Row(
                            id,
                            orNull(prefix + random.nextInt(keys), nulls),
                            orNull(values.get(start), nulls),
                            orNull(values.get(end), nulls),
                            orNull((long) random.nextInt(keys + 2), nulls));
                })
                .toList();
    }

    private static Table table(List<Row> rows, DataType ordered) {
        BiFunction<DataType, Function<Row, @Nullable Object>, Column> column =
                (type, value) -> Column.ofValues(type, rows.stream().map(value).toList());
        return Tables.table(
                "id", column.apply(DataType.INT32, Row::id),
                "k", column.apply(DataType.STRING, Row::k),
                "a", column.apply(ordered, Row::a),
                "b", column.apply(ordered, Row::b),
                "n", column.apply(DataType.INT64, Row::n),
                "note", column.apply(DataType.STRING, Row::note));
    }

    private boolean emitsPairs() {
        return type != JoinType.SEMI && type != JoinType.ANTI;
    }

    private void set(String setting, Join changed) {
        settings.add(setting);
        join = changed;
    }

    private <T> @Nullable T orNull(T value, int percent) {
        return random.nextInt(100) < percent ? null : value;
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String spell(@Nullable Row row) {
        return (row == null ? "null" : row.id) + (!withNotes ? "" : "|" + (row == null ? "null" : row.note()));
    }
}
