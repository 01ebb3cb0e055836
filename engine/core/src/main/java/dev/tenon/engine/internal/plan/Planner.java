package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Goal;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Placeholder;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.KeptOrder;
import dev.tenon.engine.internal.operator.Offset;
import dev.tenon.engine.internal.operator.PhasedOutput;
import dev.tenon.engine.internal.operator.PipelineSource;
import dev.tenon.engine.internal.operator.Projection;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.aggregate.AggregationStage;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.sort.Cutoff;
import dev.tenon.engine.internal.operator.sort.ExternalSort;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a plan tree into a {@link Pipeline}. It rewrites the tree, and then walks down from the root to the topmost join or scan,
 * gathering what each step wants of the one below. An input of that join which is more than a scan runs as a pipeline of its own.
 */
public final class Planner {
    private final Tuning tuning;
    private final GroupNumbering numbering;
    private final boolean wantsFirstRows;
    private final Function<PlanNode, Scannable> subplans;
    private final Deque<PhasedOutput.Factory> stages = new ArrayDeque<>();
    private final Predicate<BoundJoin> repeatsKeys;
    private long expectedRows = -1;

    /** Set between a sort into the order of a join's inputs and that join, which may find its rows in that order. */
    private ExternalSort.@Nullable Spec byPosition;

    /**
     * Makes a planner for one tree.
     *
     * @param workerBytes about how much memory each worker will have
     * @param wantsFirstRows is for a plan whose consumer gives rows early
     * @param subplans makes a source of a subtree
     * @param repeatsKeys tells whether many rows on both sides of a join may share a key
     */
    public Planner(
            Tuning tuning,
            long workerBytes,
            boolean wantsFirstRows,
            Function<PlanNode, Scannable> subplans,
            Predicate<BoundJoin> repeatsKeys) {
        this.repeatsKeys = repeatsKeys;
        this.tuning = tuning;
        this.numbering = new GroupNumbering(workerBytes);
        this.wantsFirstRows = wantsFirstRows;
        this.subplans = subplans;
    }

    /** Returns a planner for one join of two scans, as a host engine runs it. */
    public static Planner ofScans() {
        return new Planner(
                Tuning.DEFAULT,
                0,
                false,
                node -> {
                    throw new IllegalArgumentException("not a scan: " + node);
                },
                _ -> false);
    }

    /** Returns the pipeline that delivers a projection's columns. */
    public Pipeline plan(ProjectNode root) {
        PlanNode tree = FilterPushdown.apply(root);
        return pipeline(tree, Demand.of(root.values(), true, List.of()));
    }

    /** Returns the pipeline that delivers the {@linkplain Grouping#values values} that a caller's own output aggregates. */
    public Pipeline planInputOf(AggregateNode root) {
        return pipeline(
                FilterPushdown.apply(root),
                Demand.of(root.grouping().values(), false, root.grouping().textUses()));
    }

    private Pipeline pipeline(PlanNode tree, Demand demand) {
        PipelineSource source = source(tree.inputs().getFirst(), demand);
        RunControl control = tree.nodes()
                .filter(JoinNode.class::isInstance)
                .findFirst()
                .map(join -> ((JoinNode) join).control())
                .orElse(RunControl.NONE);
        return new Pipeline(
                tree,
                source,
                control,
                List.copyOf(stages),
                stages.peekFirst() instanceof AggregationStage stage && stage.watcher() != null ? 0 : stages.size());
    }

    private PipelineSource source(PlanNode node, Demand demand) {
        return switch (node) {
            case JoinNode join -> bind(join.trueKeys().isEmpty() ? join.withKeysFromConditions() : join, demand);
            case ScanNode scan ->
                JoinPlanner.scan(
                        scan.source(), demand, demand.filters().isEmpty() ? scan.estimatedRows() : expectedRows);
            case FilterNode filter -> {
                expectedRows = filter.expectedRows();
                yield source(filter.input(), demand.after(filter.conditions()));
            }
            case ProjectNode project -> source(project.input(), demand.through(project));
            case LimitNode limit -> limited(limit, demand);
            case SortNode sort -> demand.ordered() ? sorted(sort, demand) : source(sort.input(), demand);
            case AggregateNode aggregate -> aggregated(aggregate, demand);
        };
    }

    private PipelineSource limited(LimitNode limit, Demand demand) {
        if (!demand.filters().isEmpty()) {
            // A filter must not move below a limit, so that ends a pipeline of its own.
            List<Expr> columns = Stream.concat(demand.filters().stream(), demand.outputs().stream())
                    .<Expr>flatMap(Expr::columns)
                    .distinct()
                    .toList();
            ProjectNode cut = ProjectNode.of(limit, columns);
            UnaryOperator<Expr> renumber = value -> value.substitute(column -> cut.column(columns.indexOf(column)));
            return JoinPlanner.scan(
                    subplans.apply(cut),
                    new Demand(
                            demand.filters().stream().map(renumber).toList(),
                            demand.outputs().stream().map(renumber).toList(),
                            demand.limit(),
                            false,
                            List.of()),
                    -1);
        }
        if (limit.offset() > 0) {
            stages.addFirst(new Offset(
                    demand.outputs().stream()
                            .map(value -> value.type().physicalType())
                            .toList(),
                    limit.offset()));
        }
        return source(
                limit.input(),
                demand.firstOf(
                        new LimitNode(limit.input(), Math.min(limit.rows(), demand.limit()), limit.offset()).end()));
    }

    private PipelineSource sorted(SortNode sort, Demand demand) {
        ExternalSort.Spec stage = new ExternalSort.Spec(
                demand.outputs(),
                sort.keys(),
                sort::mayHoldNull,
                demand.limit(),
                sort.cutoff() != null ? sort.cutoff() : new Cutoff(sort.keys().getFirst()));
        stages.addFirst(stage);
        byPosition = sort.isByPosition() ? stage : null;
        return source(
                sort.input(),
                Demand.of(stage.values(), false, demand.textUses()).after(demand.filters()));
    }

    private PipelineSource aggregated(AggregateNode aggregate, Demand demand) {
        // Without projections in between, the keys name the columns of a join's inputs.
        PlanNode input = aggregate.input();
        Grouping grouping = aggregate.grouping();
        while (input instanceof ProjectNode project) {
            grouping = grouping.map(project::inline);
            input = project.input();
        }
        // Numbers are grouped by their values, and only then spelled as the cells of their column.
        List<Expr> columns = new ArrayList<>(Expr.Input.allOf(Side.LEFT, aggregate.schema()));
        List<Expr> spelled = new ArrayList<>(columns);
        List<Expr> keys = new ArrayList<>(grouping.keys());
        for (int key = 0; key < keys.size(); key++) {
            if (keys.get(key) instanceof Expr.Call(Operator operator, Type type, List<Expr> operands)
                    && operator == Operator.CAST
                    && type.is(Type.Family.CELL)
                    && operands.getFirst().type().equals(Type.NUMBER)) {
                keys.set(key, operands.getFirst());
                columns.set(key, Placeholder.of(Type.NUMBER, key));
                spelled.set(key, new Expr.Call(Operator.CAST, type, List.of(columns.get(key))));
            }
        }
        UnaryOperator<List<Expr>> spell = values -> values.stream()
                .map(value -> value.substitute(column -> spelled.get(column.column())))
                .toList();
        Grouping numbered = numbering.apply(grouping.withKeys(keys), input);
        stages.addFirst(new AggregationStage(
                numbered,
                input::mayHoldNull,
                columns,
                new Projection.Spec(spell.apply(demand.filters()), spell.apply(demand.outputs()), demand.limit()),
                tuning.hashMask(),
                aggregate.watcher()));
        return source(input, Demand.of(numbered.values(), false, grouping.textUses()));
    }

    private BoundJoin bind(JoinNode join, Demand demand) {
        JoinOptions options = join.isSampled()
                ? join.options()
                        .withGoal(Goal.TOTAL_TIME)
                        .withBuildSide(join.left().isSampled() ? Side.RIGHT : Side.LEFT)
                : join.options();
        boolean early = wantsFirstRows && stages.isEmpty() && options.goal() == Goal.AUTO;
        JoinPlanner planner =
                new JoinPlanner(join, demand, subplans, early ? options.withGoal(Goal.FIRST_ROWS) : options, tuning);
        IndexPlanner index = planner.index(byPosition != null);
        boolean isAuto = options.algorithm() == Algorithm.AUTO;
        boolean isNeeded = index.isNeeded() || options.algorithm() == Algorithm.SORTED_INDEX;

        if (byPosition != null && index.findsInOrder() && (isAuto || isNeeded)) {
            KeptOrder kept = new KeptOrder(
                    byPosition,
                    byPosition.outputs().stream()
                            .map(value -> value.type().physicalType())
                            .toList(),
                    byPosition.limit(),
                    join.semantics().tracksMatches(Side.RIGHT));
            stages.removeFirst();
            stages.addFirst(kept);
            return planner.bind(index.plan(kept));
        }
        if (isNeeded) {
            return planner.bind(index.plan(null));
        }

        BoundJoin hashed = planner.bind(null);
        boolean searches = isAuto && index.narrowsKeys() && !hasGroupPerKey(join) && repeatsKeys.test(hashed);
        return searches ? planner.bind(index.plan(null)) : hashed;
    }

    /** An input that is grouped by no more columns than the join has keys is most likely grouped by those. */
    private static boolean hasGroupPerKey(JoinNode join) {
        return join.inputs().stream().anyMatch(input -> {
            PlanNode node = input;
            while (node instanceof ProjectNode || node instanceof FilterNode) {
                node = node.inputs().getFirst();
            }
            return node instanceof AggregateNode groups
                    && groups.grouping().keys().size() <= join.trueKeys().size();
        });
    }
}
