package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@link JoinGraph} into a tree of joins. Estimates of joins' sizes are what goes wrong, so it relies on them little:
 *
 * <pre>
 *  order all joins by the sizes that are known or estimated
 *  run and store the cheapest build side whose size is in doubt, and make it a filter on its neighbours
 *  repeat, until only a chain of probes is left
 * </pre>
 */
record JoinOrderer(JoinGraph graph, SizeEstimator sizes, Optimizer optimizer) {
    /** A table that loses fewer rows than this to its filters would give no filter worth having. */
    private static final double MAX_STORED_SHARE = 0.7;

    /** Returns the plan. Without intermediates, it follows the first estimates. */
    Rewritten plan(@Nullable Intermediates intermediates) {
        while (true) {
            JoinTree tree = JoinEnumerator.cheapest(graph, new CardinalityModel(graph, sizes));
            JoinTree next = intermediates == null ? null : nextToStore(tree);
            if (intermediates == null || next == null) {
                Rewritten joined = lower(tree);
                return joined.with(FilterNode.over(joined.node(), joined.translate(graph.lastPredicates)));
            }
            Scannable rows = intermediates.store(lower(next).project(graph.neededOf(next.set())));
            new FilterTransfer(graph, intermediates, graph.replace(next.set(), new ScanNode(rows))).apply();
        }
    }

    private @Nullable JoinTree nextToStore(JoinTree tree) {
        // A join of two scans filters its probe side by itself.
        if (Long.bitCount(tree.set()) <= 2
                && graph.relations(tree.set()).allMatch(relation -> relation.plan instanceof ScanNode)) {
            return null;
        }
        // Nothing tells how many groups a HAVING leaves, so those may turn out to be a build side.
        Stream<JoinTree> filteredGroups = tree.leaves()
                .filter(leaf -> graph.relations(leaf.set())
                        .anyMatch(relation -> relation.plan instanceof AggregateNode && !relation.filters.isEmpty()));
        return Stream.concat(filteredGroups, tree.buildSides())
                .filter(side -> isInDoubt(side)
                        && side.buildSides().noneMatch(this::isInDoubt)
                        && rowsToRead(side.set()) >= 0
                        && graph.relations(side.set()).noneMatch(relation -> relation.plan.isSampled())
                        && !optimizer.isSmall(rowsToRead(graph.all() & ~side.set())))
                .min(Comparator.comparingLong(side -> rowsToRead(side.set())))
                .orElse(null);
    }

    private boolean isInDoubt(JoinTree side) {
        Relation first = graph.relation(Long.numberOfTrailingZeros(side.set()));
        return !side.inputs().isEmpty()
                || !(first.plan instanceof ScanNode(Scannable source))
                || (!first.isStored
                        && !first.filters.isEmpty()
                        && (!source.isInMemory() || sizes.selectivity(first) < MAX_STORED_SHARE));
    }

    private long rowsToRead(long set) {
        LongSummaryStatistics rows = graph.relations(set)
                .mapToLong(relation -> relation.plan.rowsToRead())
                .summaryStatistics();
        return rows.getMin() < 0 ? -1 : rows.getSum();
    }

    private Rewritten lower(JoinTree tree) {
        if (tree.inputs().isEmpty()) {
            Relation relation = graph.relation(Long.numberOfTrailingZeros(tree.set()));
            PlanNode filtered = FilterNode.over(
                    relation.plan,
                    relation.filters.stream().map(relation::local).toList());
            List<Expr> needed =
                    graph.neededOf(tree.set()).stream().map(relation::local).toList();
            return optimizer.rewrite(FilterPushdown.apply(filtered), needed).after(relation::local);
        }
        long left = tree.inputs().getFirst().set();
        long right = tree.inputs().getLast().set();
        Relation last = graph.relation(Long.numberOfTrailingZeros(right));
        JoinSemantics dependent = Long.bitCount(right) == 1 ? last.semantics : null;
        BySide<Rewritten> inputs = BySide.of(side -> {
            JoinTree input = tree.inputs().get(side.pick(0, 1));
            return lower(input).asInput(graph.neededOf(input.set()));
        });
        UnaryOperator<Expr> sided = value -> value.substitute(column -> {
            Side side = (graph.setOf(column) & left) != 0 ? Side.LEFT : Side.RIGHT;
            return dependent != null && column.equals(last.mark)
                    ? JoinSemantics.MARK
                    : inputs.get(side).translate(column).on(side);
        });
        List<Expr> due = graph.predicates.stream()
                .filter(term -> graph.isTestedIn(term, tree.set())
                        && !graph.isTestedIn(term, left)
                        && !graph.isTestedIn(term, right))
                .toList();
        Stream<Expr> match =
                dependent != null ? last.conditions.stream() : Stream.concat(keysBetween(left, right), due.stream());
        JoinNode join = JoinNode.of(
                        inputs.left().node(),
                        inputs.right().node(),
                        dependent != null ? dependent : JoinSemantics.INNER,
                        match.map(sided).toList())
                .withKeysFromConditions()
                .expecting(rowsToRead(tree.set()) < 0 ? -1 : (long) Math.min(tree.rows(), 1e18));
        return new Rewritten(
                FilterNode.over(
                        optimizer.fit(join),
                        dependent != null ? due.stream().map(sided).toList() : List.of()),
                sided);
    }

    private Stream<Expr> keysBetween(long left, long right) {
        return graph.classes.stream()
                .map(keys -> Stream.of(left, right)
                        .flatMap(set -> graph.memberIn(keys, set).stream())
                        .toList())
                .filter(pair -> pair.size() == 2)
                .map(pair -> new Expr.Call(Operator.EQUAL, Type.BOOLEAN, pair));
    }
}
