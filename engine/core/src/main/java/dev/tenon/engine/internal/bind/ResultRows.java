package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.AggregateFunction;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.sort.SortKey;
import dev.tenon.engine.internal.plan.AggregateNode;
import dev.tenon.engine.internal.plan.LimitNode;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.SortNode;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The rows of a result. If they are distinct, they have only the listed values as their columns. */
record ResultRows(PlanNode node, List<Expr> distinctValues) {
    /** Returns a node's rows, or if any columns are given, each combination of those once. */
    static ResultRows of(PlanNode node, List<OutputColumn> distinct) {
        List<Expr> values = distinct.stream().map(OutputColumn::value).toList();
        return new ResultRows(
                distinct.isEmpty()
                        ? node
                        : AggregateNode.of(
                                node,
                                Grouping.of(
                                        values.stream().map(TypeRules::storable).toList(), List.of()),
                                distinct.stream().map(OutputColumn::name).toList()),
                values);
    }

    /** As {@link #of} and then {@link #ordered}, with ties in the order of a join's inputs. A distinct row stands where it first came. */
    static ResultRows inInputOrder(
            PlanNode join, List<OutputColumn> distinct, List<Parser.Ordered> order, JoinSemantics semantics) {
        if (distinct.isEmpty()) {
            return of(join, distinct)
                    .ordered(Stream.concat(order.stream(), InputOrder.keys(semantics).stream())
                            .toList());
        }

        ResultRows plain = of(join, distinct);
        AggregateCall first = AggregateCall.of(AggregateFunction.MIN, List.of(InputOrder.rank(semantics)), false);
        List<String> names = new ArrayList<>(plain.node.schema().names());
        names.add(String.join("_", names) + "_rank");
        AggregateNode ranked =
                AggregateNode.of(join, ((AggregateNode) plain.node).grouping().withAggregates(List.of(first)), names);

        List<SortKey> keys = new ArrayList<>(OrderBy.sortKeys(order, plain::translate));
        keys.addAll(SortKey.of(ranked.column(distinct.size()), false, false));
        return new ResultRows(SortNode.over(ranked, keys), plain.distinctValues);
    }

    ResultRows ordered(List<Parser.Ordered> order) {
        return new ResultRows(SortNode.over(node, OrderBy.sortKeys(order, this::translate)), distinctValues);
    }

    ResultRows limited(long rows, long offset) {
        return new ResultRows(
                offset == 0 ? LimitNode.over(node, rows) : new LimitNode(node, rows, offset), distinctValues);
    }

    ProjectNode project(List<OutputColumn> columns) {
        return OutputColumn.project(
                node,
                columns.stream().map(column -> column.map(this::translate)).toList());
    }

    /** Returns a value over the rows that these came from as one over these. */
    Expr translate(Expr value) {
        return distinctValues.isEmpty()
                ? value
                : value.replace(part -> {
                    if (part instanceof Expr.Input column && !distinctValues.contains(part)) {
                        throw new InvalidJoinException("distinct rows have only the selected columns; select "
                                + Messages.quote(column.field().name()) + " too");
                    }
                    return Optional.of(distinctValues.indexOf(part))
                            .filter(place -> place >= 0)
                            .map(place -> node.column(place, part.type()));
                });
    }
}
