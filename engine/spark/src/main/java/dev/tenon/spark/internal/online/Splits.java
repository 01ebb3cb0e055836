package dev.tenon.spark.internal.online;

import java.io.Serializable;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The blocks of the sampled DataFrame. A block is an input split or, where those are few, the rows of a split that hash
 * to one stripe. A hash places a row alike in every read, whatever the order of the rows.
 */
final class Splits {
    private static final int MIN_BLOCKS = 256;

    private final SparkSession session;
    private final RDD<InternalRow> rows;
    private final StructType schema;
    private final int splits;
    private final int stripes;

    Splits(Dataset<Row> sent) {
        this.session = sent.sparkSession();
        // One RDD serves all rounds, so that its splits stay the same and its shuffles are done once.
        this.rows = sent.queryExecution().toRdd();
        this.schema = sent.schema();
        this.splits = rows.getNumPartitions();
        this.stripes = Math.ceilDiv(MIN_BLOCKS, Math.max(splits, 1));
    }

    long blocks() {
        return (long) splits * stripes;
    }

    /** Returns the rows of the drawn blocks, each with its block's group as a last column. Other splits are not read. */
    @SuppressWarnings("serial") // Its functions go only to the executors of this application.
    Dataset<Row> read(Map<Long, Integer> groups) {
        Set<Integer> drawn = new HashSet<>();
        groups.keySet().forEach(block -> drawn.add((int) (block / stripes)));
        StructType columns = schema;
        int width = stripes;
        RDD<InternalRow> marked = rows.toJavaRDD()
                .mapPartitionsWithIndex(
                        (split, own) -> mark(
                                own,
                                columns,
                                IntStream.range(0, width)
                                        .map(stripe -> groups.getOrDefault((long) split * width + stripe, -1))
                                        .toArray()),
                        false)
                .rdd();
        return ((org.apache.spark.sql.classic.SparkSession) session)
                .internalCreateDataFrame(
                        PartitionPruningRDD.create(
                                marked, (scala.Function1<Object, Object> & Serializable) drawn::contains),
                        schema.add("group", DataTypes.IntegerType, false),
                        false);
    }

    private static Iterator<InternalRow> mark(Iterator<InternalRow> rows, StructType columns, int[] groupOfStripe) {
        UnsafeProjection bytes = UnsafeProjection.create(columns);
        GenericInternalRow group = new GenericInternalRow(1);
        JoinedRow marked = new JoinedRow();
        return CollectionConverters.asJava(CollectionConverters.asScala(rows)
                .filter(row -> {
                    group.update(
                            0,
                            groupOfStripe[
                                    groupOfStripe.length == 1
                                            ? 0
                                            : Math.floorMod(bytes.apply(row).hashCode(), groupOfStripe.length)]);
                    return group.getInt(0) >= 0;
                })
                .<InternalRow>map(row -> marked.apply(row, group)));
    }
}
