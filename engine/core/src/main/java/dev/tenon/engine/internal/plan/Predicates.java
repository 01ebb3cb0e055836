package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rewrites of conditions that hold whatever the rows. */
public final class Predicates {
    private static final Set<Operator> COMPARISONS = EnumSet.of(
            Operator.EQUAL, Operator.NOT_EQUAL, Operator.LESS, Operator.AT_MOST, Operator.GREATER, Operator.AT_LEAST);
    private static final Set<Operator> NULL_FOR_NULL = EnumSet.of(
            Operator.ADD, Operator.SUBTRACT, Operator.MULTIPLY, Operator.DIVIDE, Operator.CAST, Operator.NOT);

    private Predicates() {}

    /** Returns the AND or the OR of one or more terms. */
    public static Expr connect(Operator operator, List<Expr> terms) {
        return terms.size() == 1 ? terms.getFirst() : new Expr.Call(operator, Type.BOOLEAN, terms);
    }

    /** Returns the conjuncts of a condition, with those that all branches of an OR share taken out of it. */
    static List<Expr> factored(Expr condition) {
        return condition.conjuncts().stream()
                .flatMap(term -> {
                    List<List<Expr>> branches = branches(term);
                    List<Expr> common = new ArrayList<>(branches.getFirst());
                    branches.forEach(common::retainAll);
                    if (branches.size() == 1
                            || common.isEmpty()
                            || common.stream().anyMatch(Expr::canFail)) {
                        return Stream.of(term);
                    }
                    return Stream.concat(common.stream(), weakened(term, part -> !common.contains(part)).stream());
                })
                .toList();
    }

    /** Returns what an OR implies once each branch is cut down to some of its conjuncts, unless a branch has none. */
    static Optional<Expr> weakened(Expr condition, Predicate<Expr> keeps) {
        List<List<Expr>> branches = branches(condition).stream()
                .map(branch -> branch.stream().filter(keeps).toList())
                .toList();
        return branches.stream().anyMatch(List::isEmpty)
                ? Optional.empty()
                : Optional.of(connect(
                        Operator.OR,
                        branches.stream()
                                .map(branch -> connect(Operator.AND, branch))
                                .distinct()
                                .toList()));
    }

    /** Tells whether a condition cannot be true while the given columns are all null. */
    static boolean rejectsNulls(Expr condition, Predicate<Expr.Input> columns) {
        return branches(condition).stream()
                .allMatch(branch -> branch.stream()
                        .anyMatch(term -> isNullWith(term, columns)
                                || (term instanceof Expr.Call not
                                        && not.operator() == Operator.NOT
                                        && not.operands().getFirst() instanceof Expr.Call test
                                        && test.operator() == Operator.IS_NULL
                                        && isNullWith(test.operands().getFirst(), columns))));
    }

    /** {@code lesser < greater}, or unless it is strict {@code <=}. */
    public record Ordering(Expr lesser, Expr greater, boolean strict) {}

    /** Returns null unless the condition is one of the four inequalities. */
    public static @Nullable Ordering asOrdering(Expr condition) {
        if (!(condition instanceof Expr.Call(Operator operator, Type _, List<Expr> operands))) {
            return null;
        }
        return switch (operator) {
            case LESS, AT_MOST -> new Ordering(operands.getFirst(), operands.getLast(), operator == Operator.LESS);
            case GREATER, AT_LEAST ->
                new Ordering(operands.getLast(), operands.getFirst(), operator == Operator.GREATER);
            default -> null;
        };
    }

    /** Returns two values by their sides, or null unless one reads only the left and the other only the right. */
    public static @Nullable BySide<Expr> bySide(Expr one, Expr other) {
        BySide<Expr> values = one.reads(Side.LEFT) ? new BySide<>(one, other) : new BySide<>(other, one);
        return Stream.of(Side.values())
                        .allMatch(side -> values.get(side).reads(side)
                                && !values.get(side).reads(side.other()))
                ? values
                : null;
    }

    static boolean isEquality(Expr condition) {
        return condition instanceof Expr.Call call && call.operator() == Operator.EQUAL;
    }

    private static boolean isNullWith(Expr value, Predicate<Expr.Input> columns) {
        return value instanceof Expr.Input column
                ? columns.test(column)
                : value instanceof Expr.Call call
                        && (COMPARISONS.contains(call.operator()) || NULL_FOR_NULL.contains(call.operator()))
                        && call.operands().stream().anyMatch(operand -> isNullWith(operand, columns));
    }

    /** Returns the conjuncts of each branch of an OR, or those of any other condition as its only branch. */
    static List<List<Expr>> branches(Expr condition) {
        return condition instanceof Expr.Call call && call.operator() == Operator.OR
                ? call.operands().stream()
                        .flatMap(operand -> branches(operand).stream())
                        .toList()
                : List.of(condition.conjuncts());
    }
}
