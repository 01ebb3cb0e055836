package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.aggregate.RunningGroups;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives a row for each group: its keys, then its aggregates. A {@code watcher} is shown the groups while they grow. */
public record AggregateNode(
        PlanNode input,
        Grouping grouping,
        Schema schema,
        @Nullable Consumer<RunningGroups> watcher) implements PlanNode {
    /** Returns an aggregation whose columns have these names. */
    public static AggregateNode of(PlanNode input, Grouping grouping, List<String> names) {
        List<Field> fields = new ArrayList<>();
        grouping.keys()
                .forEach(key -> fields.add(
                        new Field(names.get(fields.size()), key.type().data(), input.mayBeNull(key))));
        grouping.aggregates().forEach(call -> fields.add(call.field(names.get(fields.size()))));
        return new AggregateNode(input, grouping, new Schema(fields), null);
    }

    /** Returns the same groups over other rows with the same columns, which also have these sample groups. */
    public AggregateNode sampled(PlanNode rows, List<Expr> sampleGroups) {
        return new AggregateNode(rows, grouping.sampledBy(sampleGroups), schema, watcher);
    }

    public AggregateNode watchedBy(Consumer<RunningGroups> other) {
        return new AggregateNode(input, grouping, schema, other);
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(input);
    }

    @Override
    public PlanNode withInputs(List<PlanNode> inputs) {
        return new AggregateNode(inputs.getFirst(), grouping, schema, watcher);
    }

    @Override
    public long estimatedRows() {
        return grouping.keys().isEmpty() ? 1 : input.estimatedRows();
    }

    @Override
    public String name() {
        return "an aggregation";
    }

    @Override
    public boolean columnMayHoldNull(Expr.Input column) {
        return column.column() >= grouping.keys().size()
                || input.mayHoldNull(grouping.keys().get(column.column()));
    }
}
