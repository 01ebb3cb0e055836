package dev.tenon.spark.internal.online;

import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.JoinSide;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.spark.internal.LogText;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** Chooses what both sides are shuffled by, so that Spark's hash is equal wherever Tenon's keys are. */
final class ShuffleKeys {
    private ShuffleKeys() {}

    static String name(int ordinal) {
        return "c" + ordinal;
    }

    /** Names columns by position, since their own names may repeat or need quoting. */
    static Dataset<Row> byPosition(Dataset<Row> frame) {
        return frame.toDF(IntStream.range(0, frame.schema().size())
                .mapToObj(ShuffleKeys::name)
                .toArray(String[]::new));
    }

    static Column[] of(AggregationTask description, ClusterAggregation aggregation, JoinSide side) {
        List<Integer> lefts = description.ordinals(JoinSide.LEFT, aggregation.keys(JoinSide.LEFT));
        List<Integer> rights = description.ordinals(JoinSide.RIGHT, aggregation.keys(JoinSide.RIGHT));
        Column[] columns = new Column[lefts.size()];
        for (int key = 0; key < columns.length; key++) {
            StructField left = description.left().fields()[lefts.get(key)];
            StructField right = description.right().fields()[rights.get(key)];
            boolean alike = left.dataType().equals(right.dataType());
            if (!alike && !(left.dataType() instanceof NumericType && right.dataType() instanceof NumericType)) {
                throw new InvalidJoinException("the keys " + LogText.quote(left.name()) + " and "
                        + LogText.quote(right.name()) + " differ in type; cast one to the other's");
            }
            Column column = functions.col(name((side == JoinSide.LEFT ? lefts : rights).get(key)));
            // Equal numbers are equal doubles. Adding zero gives -0.0 the bits of 0.0.
            columns[key] = alike && !(left.dataType() instanceof DoubleType || left.dataType() instanceof FloatType)
                    ? column
                    : column.cast(DataTypes.DoubleType).plus(0.0);
        }
        return columns;
    }
}
