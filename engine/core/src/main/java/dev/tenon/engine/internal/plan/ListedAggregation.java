package dev.tenon.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.estimate.Listing;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.aggregate.RunningGroups;
import dev.tenon.engine.internal.operator.sort.SortKey;
import dev.tenon.memory.InvalidJoinException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An aggregation, and what a snapshot shows of its groups. */
public record ListedAggregation(AggregateNode groups, Listing listing) {
    /** Takes a plan apart at its last aggregation, above which it may only filter, sort, limit and compute. */
    public static ListedAggregation of(ProjectNode plan) {
        List<Listing.Step> steps = new ArrayList<>();
        UnaryOperator<Expr> overGroups = descend(plan.input(), steps);
        AggregateNode groups = (AggregateNode)
                plan.nodes().filter(AggregateNode.class::isInstance).findFirst().orElseThrow();
        int keys = groups.grouping().keys().size();
        Map<Boolean, List<Listing.Column>> columns = IntStream.range(
                        0, plan.values().size())
                .mapToObj(column -> new Listing.Column(
                        plan.schema().field(column).name(),
                        overGroups.apply(plan.values().get(column))))
                .collect(Collectors.partitioningBy(column -> readsAggregate(column.value(), keys)));
        Listing listing = new Listing(requireNonNull(columns.get(false)), requireNonNull(columns.get(true)), steps);
        if (listing.values().isEmpty()) {
            throw nothingToEstimate();
        }
        return new ListedAggregation(groups, listing).withComputedKeys();
    }

    public ListedAggregation withGroups(AggregateNode other) {
        return new ListedAggregation(other, listing);
    }

    /** Returns the plan of the exact groups, in order. Its columns are the listed keys, the values, and the count of a group's rows. */
    public ProjectNode plan(Consumer<RunningGroups> watcher) {
        List<AggregateCall> calls = new ArrayList<>(groups.grouping().aggregates());
        List<String> names = new ArrayList<>(groups.schema().names());
        if (!calls.contains(AggregateCall.COUNT_ROWS)) {
            calls.add(AggregateCall.COUNT_ROWS);
            names.add("rows");
        }
        AggregateNode counted =
                regrouped(groups.grouping().withAggregates(calls), names).watchedBy(watcher);
        List<SortKey> byKeys = listing.keys().stream()
                .filter(key -> key.value().reads(Side.LEFT))
                .map(key -> SortKey.listing(key.value()))
                .toList();
        PlanNode node = counted;
        boolean isSorted = false;
        for (Listing.Step step : listing.steps()) {
            node = switch (step) {
                case Listing.Having having -> FilterNode.over(node, having.operands());
                case Listing.Order order ->
                    SortNode.over(
                            node,
                            Stream.concat(order.keys().stream(), byKeys.stream())
                                    .toList());
                case Listing.Limit limit ->
                    new LimitNode(isSorted ? node : SortNode.over(node, byKeys), limit.rows(), limit.offset());
            };
            isSorted |= !(step instanceof Listing.Having);
        }
        List<Listing.Column> shown = new ArrayList<>(listing.keys());
        shown.addAll(listing.values());
        shown.add(new Listing.Column(
                "rows", counted.column(groups.grouping().keys().size() + calls.indexOf(AggregateCall.COUNT_ROWS))));
        return ProjectNode.of(
                isSorted ? node : SortNode.over(node, byKeys),
                shown.stream().map(Listing.Column::value).toList(),
                shown.stream().map(Listing.Column::name).toList());
    }

    /** Tells of each listed value whether it is a number that its column spells as a cell. */
    public List<Boolean> spellsNumbers() {
        int keys = groups.grouping().keys().size();
        return listing.values().stream()
                .map(column -> column.value() instanceof Expr.Input own
                        ? groups.grouping()
                                .aggregates()
                                .get(own.column() - keys)
                                .givesNumberAsCell()
                        : column.value().operands().stream()
                                .allMatch(operand -> operand.type().equals(Type.NUMBER)))
                .toList();
    }

    /** Adds the steps from the aggregation up to a node, and returns what turns a value over the node into one over the groups. */
    private static UnaryOperator<Expr> descend(PlanNode node, List<Listing.Step> steps) {
        if (node instanceof AggregateNode) {
            return UnaryOperator.identity();
        }
        if (node.inputs().size() != 1) {
            throw nothingToEstimate();
        }
        UnaryOperator<Expr> below = descend(node.inputs().getFirst(), steps);
        if (node instanceof ProjectNode project) {
            return value -> below.apply(project.inline(value));
        }
        steps.add(Listing.map(
                switch (node) {
                    case FilterNode filter -> new Listing.Having(filter.conditions());
                    case SortNode sort -> new Listing.Order(sort.keys());
                    case LimitNode limit -> new Listing.Limit(limit.rows(), limit.offset());
                    default -> throw new AssertionError(node);
                },
                below));
        return below;
    }

    /**
     * Groups by the expressions of keys too, which changes no group. The engine then computes them, so an estimate has their
     * values. One that can fail is left alone where it would be computed for groups that are not shown.
     */
    private ListedAggregation withComputedKeys() {
        List<Expr> keys = groups.grouping().keys();
        boolean showsAll = listing.steps().stream().allMatch(Listing.Order.class::isInstance);
        List<Expr> shown = listing.keys().stream().map(Listing.Column::value).toList();
        Predicate<Expr> isComputed = part -> !(part instanceof Expr.Input)
                && part.reads(Side.LEFT)
                && !readsAggregate(part, keys.size())
                && !part.type().equals(Type.NUMBER)
                && (!part.canFail() || (showsAll && shown.contains(part)));
        List<Expr> computed = new ArrayList<>();
        listing.map(value -> value.replace(part -> {
            if (isComputed.test(part) && !computed.contains(part)) {
                computed.add(part);
            }
            return Optional.of(part).filter(isComputed);
        }));
        if (computed.isEmpty()) {
            return this;
        }
        List<Expr> allKeys = Stream.concat(
                        keys.stream(), computed.stream().map(part -> part.substitute(key -> keys.get(key.column()))))
                .toList();
        List<String> names = new ArrayList<>(groups.schema().names());
        names.addAll(keys.size(), Collections.nCopies(computed.size(), "computed"));
        AggregateNode wider = regrouped(groups.grouping().withKeys(allKeys), names);
        return new ListedAggregation(
                wider,
                listing.map(value -> value.replace(part -> computed.contains(part)
                        ? Optional.of(wider.column(keys.size() + computed.indexOf(part)))
                        : part instanceof Expr.Input own
                                ? Optional.of(
                                        wider.column(own.column() + (own.column() < keys.size() ? 0 : computed.size())))
                                : Optional.empty())));
    }

    private AggregateNode regrouped(Grouping grouping, List<String> names) {
        return AggregateNode.of(groups.input(), grouping, ProjectNode.distinctNames(names));
    }

    private static boolean readsAggregate(Expr value, int keys) {
        return value.columns().anyMatch(column -> column.column() >= keys);
    }

    private static InvalidJoinException nothingToEstimate() {
        return new InvalidJoinException(
                "there is nothing to estimate: the query has to select an aggregate such as count(*),"
                        + " with no DISTINCT, join or subquery over its groups; run it for its exact rows instead");
    }
}
