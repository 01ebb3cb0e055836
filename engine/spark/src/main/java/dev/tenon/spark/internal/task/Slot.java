package dev.tenon.spark.internal.task;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.UnsafeRowUtils;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.ShortType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * How a field of an {@code UnsafeRow} becomes a column. To a join every field is a 64-bit word or some bytes, as it is to
 * Spark's own hash tables, so values of any type pass through. Only aggregates need a type of Tenon's.
 *
 * @param spareBits the high bits of the field's word that its value does not use
 */
public record Slot(int ordinal, Field field, int spareBits) {
    static Slot opaque(String name, int ordinal, Expression value) {
        DataType type = UnsafeRow.isFixedLength(value.dataType()) ? DataType.INT64 : DataType.BINARY;
        return new Slot(ordinal, new Field(name, type, value.nullable()), spareBits(value.dataType()));
    }

    /** Returns null for a type that Tenon does not have. */
    public static @Nullable Slot typed(int ordinal, StructField column) {
        DataType type = switch (column.dataType()) {
            case BooleanType _ -> DataType.BOOLEAN;
            case ByteType _, ShortType _, IntegerType _, LongType _ -> DataType.INT64;
            case FloatType _ -> DataType.FLOAT;
            case DoubleType _ -> DataType.DOUBLE;
            case DecimalType decimal
            when decimal.scale() >= 0 -> DataType.decimal(decimal.precision(), decimal.scale());
            case DateType _ -> DataType.DATE;
            case TimestampType _, TimestampNTZType _ -> DataType.timestamp(TimeUnit.MICROSECONDS);
            case StringType text when UnsafeRowUtils.isBinaryStable(text) -> DataType.STRING;
            case BinaryType _ -> DataType.BINARY;
            default -> null;
        };
        return type == null
                ? null
                : new Slot(ordinal, new Field(column.name(), type, column.nullable()), spareBits(column.dataType()));
    }

    public static Schema schemaOf(List<Slot> slots) {
        return new Schema(slots.stream().map(Slot::field).toList());
    }

    public Slot at(int other) {
        return new Slot(other, field, spareBits);
    }

    private static int spareBits(org.apache.spark.sql.types.DataType type) {
        return UnsafeRow.isFixedLength(type) ? Math.max(0, Long.SIZE - Byte.SIZE * type.defaultSize()) : 0;
    }
}
