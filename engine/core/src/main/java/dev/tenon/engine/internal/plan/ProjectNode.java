package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Computes a value for each column of the schema. */
public record ProjectNode(PlanNode input, List<Expr> values, Schema schema) implements PlanNode {
    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }

    @Override
    public PlanNode withInputs(List<PlanNode> inputs) {
        return new ProjectNode(inputs.getFirst(), values, schema);
    }

    /** Returns a value over its columns as one over its input's. */
    public Expr inline(Expr value) {
        return value.substitute(column -> values.get(column.column()));
    }

    /** Returns a projection of all of a node's own columns. */
    public static ProjectNode all(PlanNode input) {
        return input instanceof ProjectNode project
                ? project
                : new ProjectNode(input, Expr.Input.allOf(Side.LEFT, input.schema()), input.schema());
    }

    /** Returns a projection whose columns need no names. */
    public static ProjectNode of(PlanNode input, List<Expr> values) {
        return of(
                input,
                values,
                IntStream.rangeClosed(1, values.size())
                        .mapToObj(column -> "c" + column)
                        .toList());
    }

    /** A name that is taken already gets a suffix. */
    public static ProjectNode of(PlanNode input, List<Expr> values, List<String> wanted) {
        List<String> names = distinctNames(wanted);
        return new ProjectNode(
                input,
                values,
                new Schema(IntStream.range(0, values.size())
                        .mapToObj(column -> new Field(
                                names.get(column),
                                values.get(column).type().data(),
                                input.mayBeNull(values.get(column))))
                        .toList()));
    }

    static List<String> distinctNames(List<String> wanted) {
        Set<String> taken = new HashSet<>();
        return wanted.stream()
                .map(name -> Stream.iterate(name, longer -> longer + "_")
                        .filter(taken::add)
                        .findFirst()
                        .orElseThrow())
                .toList();
    }

    @Override
    public boolean columnMayHoldNull(Expr.Input column) {
        return input.mayHoldNull(values.get(column.column()));
    }
}
