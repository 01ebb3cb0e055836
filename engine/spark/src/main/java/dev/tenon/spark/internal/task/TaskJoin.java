package dev.tenon.spark.internal.task;

import dev.tenon.engine.JoinOperator;
import dev.tenon.engine.JoinSide;
import dev.tenon.engine.JoinType;
import dev.tenon.spark.internal.Scala;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import scala.Option;

/**
 * A join as it is sent to the executors. Spark evaluates its keys and its condition, so they keep Spark's semantics.
 *
 * @param seed that of all hashing, so that a task which is run again with the same memory gives its rows in the same order
 */
public record TaskJoin(
        JoinInput left,
        JoinInput right,
        JoinType type,
        JoinSide build,
        Option<Expression> condition,
        long seed,
        TaskEngine engine,
        JoinMetrics metrics)
        implements Serializable {
    private record Value(String name, Slot slot) {}

    public Iterator<InternalRow> run(Iterator<InternalRow> leftRows, Iterator<InternalRow> rightRows) {
        List<Slot> leftSlots = left.slots();
        List<Slot> rightSlots = right.slots();
        List<Value> outputs = (type == JoinType.SEMI || type == JoinType.ANTI
                        ? Stream.of(left)
                        : Stream.of(left, right))
                .flatMap(input -> input.slots().stream()
                        .limit(input.columns().size())
                        .map(slot -> new Value(input.nameOf(slot), slot)))
                .toList();
        RowBatches lefts = left.batches(leftRows);
        RowBatches rights = right.batches(rightRows);
        JoinOperator join = engine.open(Slot.schemaOf(leftSlots), Slot.schemaOf(rightSlots), operator -> {
            operator.on(IntStream.range(0, left.keys().size())
                            .mapToObj(key -> leftSlots
                                            .get(left.position(left.keys().apply(key)))
                                            .field()
                                            .name() + "="
                                    + rightSlots
                                            .get(right.position(right.keys().apply(key)))
                                            .field()
                                            .name())
                            .toArray(String[]::new))
                    .type(type)
                    .buildSide(build)
                    .seed(seed)
                    .select(names(outputs));
            if (condition.isDefined()) {
                addCondition(operator, condition.get());
            }
        });
        return build == JoinSide.LEFT
                ? new JoinedRows(join, lefts, rights, maker(outputs), metrics)
                : new JoinedRows(join, rights, lefts, maker(outputs), metrics);
    }

    private void addCondition(JoinOperator.Builder operator, Expression test) {
        List<Attribute> attributes = Scala.list(test.references().toSeq());
        List<Value> operands = attributes.stream()
                .map(attribute -> value(left.position(attribute) >= 0 ? left : right, attribute))
                .toList();
        BasePredicate predicate = Predicate.create(test, Scala.seq(attributes));
        predicate.initialize(TaskContext.getPartitionId());
        RowMaker rows = maker(operands);
        operator.condition(
                (pairs, row) -> {
                    if (row == 0) {
                        rows.load(pairs);
                    }
                    return predicate.eval(rows.make(row));
                },
                names(operands));
    }

    /** To name no column is to select all, so a key stands in for none. */
    private String[] names(List<Value> values) {
        return (values.isEmpty() ? Stream.of(value(left, left.keys().head())) : values.stream())
                .map(Value::name)
                .toArray(String[]::new);
    }

    private static Value value(JoinInput input, Expression value) {
        Slot slot = input.slots().get(input.position(value));
        return new Value(input.nameOf(slot), slot);
    }

    private static RowMaker maker(List<Value> values) {
        return new RowMaker(values.stream().map(Value::slot).toList());
    }
}
