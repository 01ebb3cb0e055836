package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a sorted-index join finds each probe row's candidates. Every value here but the checks is carried by its side's rows.
 *
 * @param searches one, or one for each branch of an OR, or one in each direction of a nearest match
 * @param order the build rows' positions, where they decide which match is kept or in which order the matches come
 * @param keptOrder what restores the left input's order, if the matches can be found in that order
 * @param nullableKeys the keys that may be null in such a join, whose scan then leaves those rows in their places
 */
public record IndexPlan(
        Side build,
        List<Search> searches,
        @Nullable AsOf asOf,
        @Nullable Order order,
        @Nullable KeptOrder keptOrder,
        List<Expr> nullableKeys) {

    /**
     * Finds the build rows with a probe row's key that meet up to two inequalities.
     *
     * @param words the key words of an OR's branch, which replace those of the join's own keys
     * @param start the inequality that the build rows are sorted for
     * @param end one that they are linked for. In an interval join, the two compare the interval's start and its end
     * @param checks what else a pair must meet
     */
    public record Search(
            @Nullable BySide<Expr> words,
            @Nullable Inequality start,
            @Nullable Inequality end,
            List<Expr> checks) {
        public Stream<Inequality> inequalities() {
            return Stream.concat(Stream.ofNullable(start), Stream.ofNullable(end));
        }
    }

    /**
     * Compares a left and a right value.
     *
     * @param keys for each value a long that ascends with it, or null if it can match nothing
     * @param exact whether equal keys stand for equal values. If not, the values decide
     * @param lesser the side whose value has to be the lesser
     */
    public record Inequality(BySide<Expr> values, BySide<Expr> keys, boolean exact, Side lesser, boolean strict) {}

    /** Prefers the build row that comes first in its input, or else the last. */
    public record Order(Expr position, boolean prefersFirst) {}

    /** Returns the values that a side's rows have to carry for it. */
    public List<Expr> carried(Side side) {
        List<Expr> values = new ArrayList<>(side == build ? List.of() : nullableKeys);
        for (Search search : searches) {
            if (search.words != null) {
                values.add(search.words.get(side));
            }
            search.inequalities().forEach(inequality -> {
                values.add(inequality.keys.get(side));
                if (!inequality.exact || asOf != null) {
                    values.add(inequality.values.get(side));
                }
            });
        }
        if (order != null && side == build) {
            values.add(order.position);
        }
        return values;
    }

    public List<Expr> checks() {
        return searches.stream().flatMap(search -> search.checks.stream()).toList();
    }

    /** Tells whether some search narrows the candidates by nothing but the join's keys. */
    public boolean scansWholeKeys() {
        return searches.stream().anyMatch(search -> search.words == null && search.start == null);
    }
}
