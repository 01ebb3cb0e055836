package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.estimate.SamplingDesign;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A scan below an aggregation, as the one that an estimate samples while all others are read whole. That is valid if each of
 * its rows adds a fixed amount to every sum, whichever other rows have been read.
 *
 * @param side of the topmost join
 * @param objection why it cannot be sampled, or null
 * @param rewrite returns the plan with another source in its place, whose further last column is the sample group
 */
public record SampledScan(
        Scannable source, Side side, @Nullable String objection, Function<Scannable, WithGroup> rewrite) {
    /** A plan, and the sample group as a value over its rows. */
    public record WithGroup(PlanNode node, Expr group) {}

    /** Returns all scans of a plan, in the order in which they were written. */
    public static List<SampledScan> allOf(PlanNode node) {
        return switch (node) {
            case ScanNode scan ->
                List.of(new SampledScan(scan.source(), Side.LEFT, null, sampled -> {
                    ScanNode other = new ScanNode(sampled);
                    return new WithGroup(other, other.column(scan.schema().size()));
                }));
            case FilterNode filter ->
                through(filter, null, below -> new WithGroup(filter.withInputs(List.of(below.node)), below.group));
            case ProjectNode project -> through(project, null, below -> widened(project, below));
            // An aggregate is the same in any order.
            case SortNode sort -> allOf(sort.input());
            case LimitNode limit -> through(limit, "a join with a limit is no sample of the whole", below -> below);
            case AggregateNode groups ->
                through(
                        groups,
                        groups.grouping().aggregates().isEmpty()
                                ? SamplingDesign.NO_DISTINCT_ESTIMATES
                                : "the largest input is aggregated by a subquery, whose groups a sample would not scale",
                        below -> below);
            case JoinNode join ->
                Stream.of(Side.values()).flatMap(side -> through(join, side)).toList();
        };
    }

    /**
     * Chooses the largest, which may have an objection. If the plan's form rules that out and it costs little to read whole, the
     * largest that is valid takes its place.
     */
    public static SampledScan choose(List<SampledScan> scans, EstimateOptions options, Tuning tuning) {
        Comparator<SampledScan> bySize =
                Comparator.comparing(scan -> scan.source.estimatedRows(), Long::compareUnsigned);
        SampledScan largest = scans.stream()
                .max(bySize.thenComparing(scan -> scan.objection == null))
                .orElseThrow();
        if (largest.objection != null) {
            return scans.stream()
                    .filter(scan -> scan.objection == null && scan.source.canBeCut())
                    .max(bySize)
                    .filter(scan -> SamplingDesign.isCheapToRead(
                            largest.source.estimatedRows(), scan.source.estimatedRows(), tuning))
                    .orElse(largest);
        }
        boolean isReadOnce = scans.stream()
                        .filter(scan -> scan.source.equals(largest.source))
                        .count()
                == 1;
        return largest.source.canBeCut() || (isReadOnce && options.vouchedRows().isPresent())
                ? largest
                : new SampledScan(
                        largest.source, largest.side, SamplingDesign.ownOrderOnly(largest.source), largest.rewrite);
    }

    /** Returns some columns and a further one for the sample group. */
    public static Schema withGroup(Schema schema) {
        List<String> names = Stream.concat(schema.names().stream(), Stream.of("sample group"))
                .toList();
        Field group = new Field(ProjectNode.distinctNames(names).getLast(), DataType.INT64, false);
        return new Schema(
                Stream.concat(schema.fields().stream(), Stream.of(group)).toList());
    }

    private static List<SampledScan> through(PlanNode node, @Nullable String objection, UnaryOperator<WithGroup> step) {
        return allOf(node.inputs().getFirst()).stream()
                .map(scan -> scan.then(scan.side, objection, step))
                .toList();
    }

    private static Stream<SampledScan> through(JoinNode join, Side side) {
        UnaryOperator<WithGroup> step = below -> new WithGroup(
                join.with(side.pick(below.node, join.left()), side.pick(join.right(), below.node), join.conditions()),
                below.group.on(side));
        return allOf(join.input(side)).stream().map(scan -> scan.then(side, objection(join, side), step));
    }

    private static @Nullable String objection(JoinNode join, Side side) {
        if (join.semantics().tracksMatches(side.other())) {
            return "a sample of the largest input cannot tell that a row of the other side of the " + join.semantics()
                    + " join has no match";
        }
        if (side == Side.RIGHT && join.semantics().keepsOneMatch()) {
            return "a sample of the largest input cannot tell which of a row's matches is kept";
        }
        return switch (join.options().algorithm()) {
            case AUTO, SHARED_TABLE, SORTED_INDEX -> null;
            default -> SamplingDesign.WRONG_ALGORITHM;
        };
    }

    private static WithGroup widened(ProjectNode project, WithGroup below) {
        ProjectNode wider = new ProjectNode(
                below.node,
                Stream.concat(project.values().stream(), Stream.of(below.group)).toList(),
                withGroup(project.schema()));
        return new WithGroup(wider, wider.column(project.values().size()));
    }

    /** The objection of the step that is nearer to the result counts. */
    private SampledScan then(Side above, @Nullable String against, UnaryOperator<WithGroup> step) {
        return new SampledScan(source, above, against != null ? against : objection, rewrite.andThen(step));
    }
}
