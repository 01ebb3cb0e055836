package dev.tenon.spark.internal.online;

import dev.tenon.engine.ClusterAggregation;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.CharType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampType;
import scala.Option;

/**
 * Gives Tenon's expressions two rules of Spark's: a {@code CHAR}'s padding does not count against a constant or another
 * {@code CHAR}, and a {@code TIMESTAMP} meets dates and times of day in the session's zone. Spark computes a
 * {@linkplain ClusterAggregation#withTwin twin} of each such column, unless nothing reads it.
 */
public final class TwinColumns {
    /** In a twin's metadata, the position of its column. */
    private static final String TWIN_OF = "tenon.twinOf";

    private TwinColumns() {}

    /** Returns the position of the column that a field is the twin of, or -1. */
    static int originalOf(StructField field) {
        return field.metadata().contains(TWIN_OF) ? (int) field.metadata().getLong(TWIN_OF) : -1;
    }

    /** Returns a DataFrame with the twins after its own columns. */
    public static Dataset<Row> add(Dataset<Row> frame) {
        StructField[] fields = frame.schema().fields();
        List<Column> columns = new ArrayList<>();
        List<Column> added = new ArrayList<>();
        for (int ordinal = 0; ordinal < fields.length; ordinal++) {
            StructField field = fields[ordinal];
            Column column = functions.col(ShuffleKeys.name(ordinal));
            Metadata twinOf = new MetadataBuilder().putLong(TWIN_OF, ordinal).build();
            columns.add(column.as(field.name()));
            if (field.dataType() instanceof TimestampType) {
                added.add(column.cast(DataTypes.TimestampNTZType).as(field.name() + " (local)", twinOf));
            } else if (isChar(field)) {
                added.add(functions.rtrim(column).as(field.name() + " (unpadded)", twinOf));
            }
        }
        columns.addAll(added);
        return added.isEmpty() ? frame : ShuffleKeys.byPosition(frame).select(columns.toArray(Column[]::new));
    }

    /** Spark shows a table's CHAR as a string, and keeps the true type in the metadata. */
    private static boolean isChar(StructField field) {
        Option<DataType> declared = CharVarcharUtils.getRawType(field.metadata());
        return field.dataType() instanceof StringType
                && (declared.isDefined() ? declared.get() : field.dataType()) instanceof CharType;
    }
}
