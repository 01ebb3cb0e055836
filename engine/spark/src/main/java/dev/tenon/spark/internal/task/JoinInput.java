package dev.tenon.spark.internal.task;

import dev.tenon.spark.internal.Scala;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import scala.collection.immutable.Seq;

/** One side of a join. Tenon sees its columns, and after them those of its keys that are not columns. */
public record JoinInput(String name, Seq<Attribute> columns, Seq<Expression> keys) implements Serializable {
    List<Expression> values() {
        List<Expression> values = new ArrayList<>(Scala.list(columns));
        Scala.list(keys).stream().filter(key -> position(values, key) < 0).forEachOrdered(values::add);
        return values;
    }

    List<Slot> slots() {
        List<Expression> values = values();
        return IntStream.range(0, values.size())
                .mapToObj(ordinal -> Slot.opaque(name + "_" + ordinal, ordinal, values.get(ordinal)))
                .toList();
    }

    /** Returns how a join's settings name one of its slots. */
    String nameOf(Slot slot) {
        return name + "." + slot.field().name();
    }

    /** Returns the value's place among {@link #values}, or -1. */
    int position(Expression value) {
        return position(values(), value);
    }

    RowBatches batches(Iterator<InternalRow> rows) {
        List<Expression> values = values();
        boolean computesKeys = values.size() > columns.size();
        UnsafeProjection projection = UnsafeProjection.create(Scala.seq(values), columns);
        projection.initialize(TaskContext.getPartitionId());
        return new RowBatches(
                slots(),
                rows,
                row -> !computesKeys && row instanceof UnsafeRow unsafe ? unsafe : projection.apply(row));
    }

    private static int position(List<Expression> values, Expression value) {
        return IntStream.range(0, values.size())
                .filter(at -> values.get(at).semanticEquals(value))
                .findFirst()
                .orElse(-1);
    }
}
