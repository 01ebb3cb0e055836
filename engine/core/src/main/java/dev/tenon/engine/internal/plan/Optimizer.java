package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.sort.SortKey;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a whole plan, from its root down: it drops the columns that nothing reads, and hands each run of joins whose
 * order is open to a {@link JoinOrderer}. It serves one run of one query, on the calling thread.
 */
public final class Optimizer {
    private final Tuning tuning;
    private final SizeEstimator sizes;
    private final RunControl control;
    private final @Nullable Intermediates intermediates;
    private final Set<String> warnings = new LinkedHashSet<>();

    /**
     * Makes an optimizer.
     *
     * @param task is for drawing samples
     * @param control is that of the whole run. A join that has another keeps its place
     * @param intermediates runs parts of the plan, or is null if nothing may be run
     */
    public Optimizer(TaskContext task, Tuning tuning, RunControl control, @Nullable Intermediates intermediates) {
        this.tuning = tuning;
        this.sizes = new SizeEstimator(task);
        this.control = control;
        this.intermediates = intermediates;
    }

    /** Tells whether a plan leaves anything to choose but the algorithm of one join. */
    public static boolean isNeededFor(PlanNode plan) {
        return plan.joins() != 1
                || plan.nodes()
                        .anyMatch(node ->
                                node instanceof JoinNode join && join.keys().isEmpty());
    }

    public ProjectNode optimize(ProjectNode root) {
        PlanNode shared = intermediates == null
                ? root
                : new SharedSubplans(root, plan -> intermediates.store(rewrite(plan))).stored();
        return rewrite((ProjectNode) shared);
    }

    /** Returns the warnings of the joins that have been replaced. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    private ProjectNode rewrite(ProjectNode root) {
        Rewritten input = rewrite(FilterPushdown.apply(root.input()), root.values());
        return new ProjectNode(input.node(), input.translate(root.values()), root.schema());
    }

    /** Returns a plan that can give the wanted values over a node's rows. */
    Rewritten rewrite(PlanNode node, List<Expr> wanted) {
        Rewritten ordered = orderJoins(node, wanted);
        return ordered != null
                ? ordered
                : switch (node) {
                    case ScanNode scan -> Rewritten.same(scan);
                    case ProjectNode project ->
                        rewrite(
                                        project.input(),
                                        wanted.stream().map(project::inline).toList())
                                .after(project::inline);
                    case FilterNode filter -> {
                        List<Expr> used = concat(wanted, filter.conditions());
                        Rewritten input = rewrite(filter.input(), used);
                        if (intermediates != null
                                && filter.withInputs(List.of(input.node())).pipelines()
                                        > Math.max(
                                                intermediates.maxPipelines(),
                                                input.node().pipelines())) {
                            input = input.stored(
                                    used.stream()
                                            .flatMap(Expr::columns)
                                            .distinct()
                                            .toList(),
                                    intermediates);
                        }
                        yield input.with(filtered(input.node(), input.translate(filter.conditions())));
                    }
                    case SortNode sort -> {
                        Rewritten input = rewrite(
                                sort.input(),
                                concat(
                                        wanted,
                                        sort.keys().stream().map(SortKey::value).toList()));
                        yield input.with(new SortNode(
                                input.node(),
                                sort.keys().stream()
                                        .map(key -> key.of(input.translate(key.value())))
                                        .toList(),
                                sort.cutoff()));
                    }
                    case LimitNode limit -> {
                        Rewritten input = rewrite(limit.input(), wanted);
                        yield input.with(limit.withInputs(List.of(input.node())));
                    }
                    case AggregateNode groups -> {
                        Rewritten input =
                                rewrite(groups.input(), groups.grouping().values());
                        yield Rewritten.same(new AggregateNode(
                                input.node(),
                                groups.grouping().map(input::translate),
                                groups.schema(),
                                groups.watcher()));
                    }
                    case JoinNode join -> inPlace(join, wanted);
                };
    }

    /** Tells whether so few rows are to be read that a run to filter or to reorder them would cost more than it saves. */
    boolean isSmall(long rows) {
        return rows >= 0 && rows <= tuning.smallJoinRows();
    }

    /** Stores inputs of a join until the pipelines that would run at once fit the memory. */
    JoinNode fit(JoinNode join) {
        JoinNode fitted = join;
        while (intermediates != null && fitted.pipelines() > intermediates.maxPipelines()) {
            Optional<PlanNode> longest = fitted.inputs().stream()
                    .filter(input -> !input.isScan() && input.rowsToRead() >= 0)
                    .max(Comparator.comparingInt(PlanNode::pipelines));
            if (longest.isEmpty()) {
                break;
            }
            List<PlanNode> inputs = new ArrayList<>(fitted.inputs());
            inputs.set(
                    inputs.indexOf(longest.get()), new ScanNode(intermediates.store(ProjectNode.all(longest.get()))));
            fitted = (JoinNode) fitted.withInputs(inputs);
        }
        return fitted;
    }

    /** Returns null unless the node is a movable join, or filters and projections over one. */
    private @Nullable Rewritten orderJoins(PlanNode node, List<Expr> wanted) {
        PlanNode top = node;
        while (top instanceof FilterNode || top instanceof ProjectNode) {
            top = top.inputs().getFirst();
        }
        if (!(top instanceof JoinNode join)
                || !isMovable(join)
                || wanted.stream()
                        .flatMap(Expr::columns)
                        .anyMatch(column -> column.column() < 0 && !column.equals(JoinSemantics.MARK))) {
            return null;
        }
        JoinGraphBuilder builder = new JoinGraphBuilder(node, this::isMovable);
        // What a caller has written of one join, or of joins of streams, says more than an estimate could.
        if (builder.joins.stream().noneMatch(each -> each.keys().isEmpty())
                && (builder.joins.size() == 1 || node.rowsToRead() < 0)) {
            return null;
        }
        builder.joins.forEach(each -> warnings.addAll(each.warnings()));

        return new JoinOrderer(builder.build(wanted), sizes, this)
                .plan(intermediates)
                .after(builder::translate);
    }

    private boolean isMovable(JoinNode join) {
        return !join.semantics().equals(JoinSemantics.FULL) && !join.semantics().positional() && isPlain(join);
    }

    private boolean isPlain(JoinNode join) {
        return join.options().equals(JoinOptions.DEFAULT)
                && (join.control().equals(RunControl.NONE) || join.control().equals(control))
                && (join.keys().isEmpty()
                        || join.inputs().stream()
                                .noneMatch(input -> input instanceof ScanNode(Scannable source)
                                        && (source instanceof BoundJoin.Prepared
                                                || source instanceof BoundJoin.Distributed)));
    }

    private Rewritten inPlace(JoinNode written, List<Expr> wanted) {
        JoinNode join = written.keys().isEmpty() ? written.withKeysFromConditions() : written;
        List<Expr> used = concat(wanted, concat(join.keys(), join.conditions()));
        BySide<Rewritten> inputs = BySide.of(side -> {
            List<Expr.Input> columns = used.stream()
                    .flatMap(Expr::columns)
                    .filter(column -> column.side() == side && column.column() >= 0)
                    .map(column -> (Expr.Input) column.on(Side.LEFT))
                    .distinct()
                    .toList();
            return join.input(side).isScan()
                    ? Rewritten.same(join.input(side))
                    : rewrite(join.input(side), List.copyOf(columns)).asInput(columns);
        });
        UnaryOperator<Expr> sided = value -> value.substitute(column -> column.column() < 0
                ? column
                : inputs.get(column.side()).translate(column.on(Side.LEFT)).on(column.side()));
        JoinNode rewritten = new JoinNode(
                inputs.left().node(),
                inputs.right().node(),
                join.semantics(),
                join.keys().stream().map(sided).toList(),
                join.conditions().stream().map(sided).toList(),
                join.options(),
                join.control(),
                join.warnings(),
                join.expectedRows());
        return new Rewritten(isPlain(join) ? fit(rewritten) : rewritten, sided);
    }

    private PlanNode filtered(PlanNode input, List<Expr> conditions) {
        if (input instanceof FilterNode below) {
            return filtered(below.input(), concat(below.conditions(), conditions));
        }
        return input instanceof ScanNode ? sizes.filtered(input, conditions) : FilterNode.over(input, conditions);
    }

    private static List<Expr> concat(List<Expr> first, List<Expr> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
