package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.TextUse;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What is computed over a plan's rows.
 *
 * @param sampled the sample groups that tell a row's cell; the first varies slowest
 */
public record Grouping(List<Expr> keys, List<AggregateCall> aggregates, List<Expr> sampled) {
    public static Grouping of(List<Expr> keys, List<AggregateCall> aggregates) {
        return new Grouping(keys, aggregates, List.of());
    }

    /** Returns the values that the input has to deliver: the keys, each distinct argument, then the sample groups. */
    public List<Expr> values() {
        return Stream.of(keys.stream(), arguments().stream(), sampled.stream())
                .flatMap(values -> values)
                .toList();
    }

    /** Returns the same groups over other values of the same types. */
    public Grouping map(UnaryOperator<Expr> change) {
        return new Grouping(
                keys.stream().map(change).toList(),
                aggregates.stream().map(call -> call.map(change)).toList(),
                sampled.stream().map(change).toList());
    }

    public Grouping withKeys(List<Expr> others) {
        return new Grouping(others, aggregates, sampled);
    }

    public Grouping withAggregates(List<AggregateCall> others) {
        return new Grouping(keys, others, sampled);
    }

    public Grouping sampledBy(List<Expr> groups) {
        return new Grouping(keys, aggregates, groups);
    }

    public boolean hasDistinct() {
        return aggregates.stream().anyMatch(AggregateCall::distinct);
    }

    public int cells() {
        return (int) Math.pow(BlockPermutation.GROUPS, sampled.size());
    }

    public List<TextUse> textUses() {
        return Stream.concat(
                        keys.stream().flatMap(key -> TextUse.of(key, TextUse.Kind.VALUE)),
                        aggregates.stream().flatMap(AggregateCall::textUses))
                .toList();
    }

    /** Returns the arguments of all aggregates, each once. */
    List<Expr> arguments() {
        return aggregates.stream()
                .flatMap(aggregate -> aggregate.arguments().stream())
                .distinct()
                .toList();
    }
}
