package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ForeignFunction;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.sort.Cutoff;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Estimates the rows and distinct values of plans, from samples of their sources. It remembers them, for one query. */
final class SizeEstimator {
    /** What a stream is taken for, so that it is probed and not stored. */
    private static final double UNKNOWN_ROWS = 1e10;

    static final double GUESSED_SELECTIVITY = 0.3;
    /** A file's sample is its first rows, which may all pass or all fail if it is sorted. */
    private static final double MIN_FILE_SELECTIVITY = 0.05;

    private record Question(Scannable source, List<? extends Expr> about) {}

    /** Conditions on the same columns, which are tested and sampled together. */
    private record Group(List<Expr> conditions, double selectivity) {}

    private final TaskContext task;
    private final Map<Question, Double> selectivities = new HashMap<>();
    private final Map<Question, Double> distinctValues = new HashMap<>();

    SizeEstimator(TaskContext task) {
        this.task = task;
    }

    double rows(Relation relation) {
        return rows(relation.plan) * selectivity(relation);
    }

    double selectivity(Relation relation) {
        return selectivity(
                relation.plan, relation.filters.stream().map(relation::local).toList());
    }

    /** Returns a filter that knows its size, and has the conditions on each column side by side. */
    PlanNode filtered(PlanNode input, List<Expr> conditions) {
        if (conditions.isEmpty()) {
            return input;
        }
        List<Group> groups = groups(input, conditions);
        List<Expr> ordered =
                groups.stream().flatMap(group -> group.conditions.stream()).toList();
        return new FilterNode(
                input, ordered, input.rowsToRead() < 0 ? -1 : (long) Math.ceil(rows(input) * selectivity(groups)));
    }

    /** A join is taken to follow a foreign key. If it matters, the join is run before anything depends on its size. */
    double rows(PlanNode node) {
        return switch (node) {
            case ScanNode scan -> scan.estimatedRows() < 0 ? UNKNOWN_ROWS : (double) scan.estimatedRows();
            case FilterNode filter -> rows(filter.input()) * selectivity(filter.input(), filter.conditions());
            case JoinNode join -> Math.max(rows(join.left()), join.semantics().emitsPairs() ? rows(join.right()) : 0);
            case LimitNode limit -> Math.min(rows(limit.input()), (double) limit.rows());
            case ProjectNode _, SortNode _ -> rows(node.inputs().getFirst());
            case AggregateNode groups ->
                Math.min(
                        Math.max(rows(groups.input()), 1),
                        groups.grouping().keys().stream()
                                .mapToDouble(key -> distinctValues(groups.input(), key))
                                .reduce(1, (one, other) -> one * other));
        };
    }

    /** Returns about how many values an expression has in the sources that it comes from. */
    double distinctValues(PlanNode node, Expr value) {
        return value.columns()
                .distinct()
                .mapToDouble(column -> distinctValuesOf(node, column))
                .reduce(1, (one, other) -> one * other);
    }

    private double distinctValuesOf(PlanNode node, Expr.Input column) {
        return switch (node) {
            case ScanNode scan ->
                scan.estimatedRows() < 0 || !ColumnFilter.suits(column.type())
                        ? rows(scan)
                        : distinctValues.computeIfAbsent(
                                new Question(scan.source(), List.of(column)),
                                _ -> Math.max(1, KeySampler.distinctValues(task, scan.source(), column)));
            case JoinNode join ->
                column.column() < 0 ? 2 : distinctValues(join.input(column.side()), column.on(Side.LEFT));
            case ProjectNode project -> distinctValues(project.input(), project.inline(column));
            case AggregateNode groups ->
                column.column() < groups.grouping().keys().size()
                        ? distinctValues(
                                groups.input(), groups.grouping().keys().get(column.column()))
                        : UNKNOWN_ROWS;
            case FilterNode _, SortNode _, LimitNode _ ->
                distinctValuesOf(node.inputs().getFirst(), column);
        };
    }

    private double selectivity(PlanNode input, List<Expr> conditions) {
        return selectivity(groups(input, conditions));
    }

    private static double selectivity(List<Group> groups) {
        return groups.stream().mapToDouble(Group::selectivity).reduce(1, (one, other) -> one * other);
    }

    private List<Group> groups(PlanNode input, List<Expr> conditions) {
        Function<Expr, Object> grouping = term -> term.canFail() || term instanceof Expr.Foreign
                ? term
                : term.columns().collect(Collectors.toSet());
        return conditions.stream()
                .collect(Collectors.groupingBy(grouping, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(terms -> new Group(terms, selectivityOfGroup(input, terms)))
                .toList();
    }

    private double selectivityOfGroup(PlanNode input, List<Expr> terms) {
        ForeignFunction function = terms.getFirst() instanceof Expr.Foreign foreign ? foreign.function() : null;
        boolean isInMemory = input instanceof ScanNode scan && scan.source().isInMemory();
        if (function instanceof Cutoff) {
            return 1;
        }
        if (function instanceof ColumnFilter filter) {
            return filter.passingShare();
        }
        if (!(input instanceof ScanNode(Scannable source)) || source.estimatedRows() < 0) {
            return Predicates.isEquality(terms.getFirst())
                            && terms.getFirst().columns().count() > 1
                    ? 1
                    : GUESSED_SELECTIVITY;
        }
        double sampled = selectivities.computeIfAbsent(
                new Question(source, terms), _ -> KeySampler.selectivity(task, source, terms));
        return isInMemory ? sampled : Math.clamp(sampled, MIN_FILE_SELECTIVITY, 1 - GUESSED_SELECTIVITY);
    }
}
