package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.DeferredErrors;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.HostCondition;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.sort.Cutoff;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Rewrites a tree so that each condition is tested as early as it can be without changing the result. One on a join's key is
 * tested on the other side's key too. One that can fail moves below a join only with {@link DeferredErrors}.
 */
final class FilterPushdown {
    private FilterPushdown() {}

    static PlanNode apply(PlanNode node) {
        return push(node, List.of());
    }

    private static PlanNode push(PlanNode node, List<Expr> above) {
        return switch (node) {
            case FilterNode filter -> {
                PlanNode pushed = push(
                        filter.input(),
                        Stream.concat(filter.conditions().stream(), above.stream())
                                .distinct()
                                .toList());
                yield pushed instanceof FilterNode left
                        ? new FilterNode(left.input(), left.conditions(), filter.expectedRows())
                        : pushed;
            }
            case JoinNode join -> intoJoin(join, above);
            case ScanNode scan -> FilterNode.over(scan, above);
            case SortNode sort -> below(sort, above, _ -> true, term -> term);
            case LimitNode limit -> below(withCutoff(limit), above, _ -> false, term -> term);
            case ProjectNode project ->
                below(project, above, term -> !project.inline(term).canFail(), project::inline);
            case AggregateNode aggregate -> {
                List<Expr> keys = aggregate.grouping().keys();
                yield below(
                        aggregate,
                        above,
                        term -> !keys.isEmpty()
                                && !term.canFail()
                                && term.columns()
                                        .allMatch(column -> column.column() < keys.size()
                                                && !keys.get(column.column()).canFail()),
                        term -> term.substitute(column -> keys.get(column.column())));
            }
        };
    }

    /** Has a top-N tell the scan of its first key which rows are still of use.  */
    private static PlanNode withCutoff(LimitNode limit) {
        if (!(limit.input() instanceof SortNode sort) || sort.cutoff() != null || sort.isByPosition()) {
            return limit;
        }
        Cutoff cutoff = new Cutoff(sort.keys().getFirst());
        return limit.withInputs(List.of(new SortNode(
                FilterNode.over(sort.input(), cutoff.condition().stream().toList()), sort.keys(), cutoff)));
    }

    private static PlanNode below(
            PlanNode node, List<Expr> above, Predicate<Expr> moves, UnaryOperator<Expr> translate) {
        PlanNode input = push(
                node.inputs().getFirst(),
                above.stream().filter(moves).map(translate).toList());
        return FilterNode.over(
                node.withInputs(List.of(input)),
                above.stream().filter(moves.negate()).toList());
    }

    private static PlanNode intoJoin(JoinNode join, List<Expr> above) {
        List<Expr> conditions = new ArrayList<>(join.conditions());
        List<Expr> filters = new ArrayList<>(above);
        BySide<List<Expr>> pushed = BySide.of(side -> {
            List<Expr> own = new ArrayList<>();
            // A row that fails part of the match can go only if it would not be emitted unmatched.
            if (mayDropUnmatched(join, side)) {
                move(conditions, side, own);
            }
            // A filter on a side that is padded has to see the nulls, and must not change which match is kept.
            if (isFilterable(join, side)
                    && !join.semantics().pads(side)
                    && !(side == Side.RIGHT && join.semantics().keepsOneMatch())) {
                move(filters, side, own);
            }
            return own;
        });
        if (join.trueKeys().isEmpty()
                && !join.semantics().tracksMatches()
                && !join.semantics().keepsOneMatch()) {
            // To such a join they are the same as conditions, among which it may find keys or ranges.
            conditions.addAll(filters);
            filters.clear();
        }

        BySide<PlanNode> inputs = BySide.of(side -> push(
                join.input(side),
                Stream.concat(
                                pushed.get(side).stream(),
                                pushed.get(side.other()).stream().flatMap(term -> acrossKeys(join, term, side)))
                        .map(term -> term.on(Side.LEFT))
                        .distinct()
                        .toList()));
        return FilterNode.over(join.with(inputs.left(), inputs.right(), List.copyOf(conditions)), filters);
    }

    /** A prepared table holds all its rows already. */
    private static boolean isFilterable(JoinNode join, Side side) {
        return side == Side.LEFT || JoinPlanner.usablePreparedTable(join) == null;
    }

    private static boolean mayDropUnmatched(JoinNode join, Side side) {
        return isFilterable(join, side) && !join.semantics().preservesUnmatched(side);
    }

    /** What is left of a term that can fail comes last, so that it sees only the rows that pass all others. */
    private static void move(List<Expr> terms, Side side, List<Expr> pushed) {
        for (Expr term : List.copyOf(terms)) {
            if (term.reads(side)
                    && !term.reads(side.other())
                    && !DeferredErrors.isLateCheck(term)
                    && !(term instanceof Expr.Foreign(var _, HostCondition _))) {
                terms.remove(term);
                pushed.add(term.canFail() ? DeferredErrors.earlyTest(term) : term);
                if (term.canFail()) {
                    terms.add(DeferredErrors.lateCheck(term));
                }
            }
        }
    }

    /** Returns a term on the other side's keys as one on this side's, if it reads nothing else. Equal doubles may differ in their sign. */
    private static Stream<Expr> acrossKeys(JoinNode join, Expr term, Side side) {
        Map<Expr, Expr> counterparts = new HashMap<>();
        for (Expr key : join.keys()) {
            Expr own = key.operands().get(side.pick(0, 1));
            Expr other = key.operands().get(side.pick(1, 0));
            if (own instanceof Expr.Input
                    && own.type().equals(other.type())
                    && !own.type().is(Type.Family.REAL)) {
                counterparts.put(other, own);
            }
        }
        return mayDropUnmatched(join, side)
                        && !(term instanceof Expr.Foreign)
                        && term.columns().allMatch(counterparts::containsKey)
                ? Stream.of(term.substitute(column -> counterparts.getOrDefault(column, column)))
                : Stream.empty();
    }
}
