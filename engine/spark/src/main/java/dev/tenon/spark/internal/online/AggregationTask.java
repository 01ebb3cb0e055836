package dev.tenon.spark.internal.online;

import dev.tenon.engine.Aggregation;
import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinSide;
import dev.tenon.memory.Source;
import dev.tenon.spark.internal.task.Slot;
import dev.tenon.spark.internal.task.TaskEngine;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** An aggregation of two DataFrames as it is sent to the executors, which describe it to Tenon just as the driver does. */
public record AggregationTask(
        StructType left,
        StructType right,
        JoinSide sampled,
        List<String> keys,
        List<String> filters,
        List<String> aggregates,
        List<String> groups,
        long seed)
        implements Serializable {
    /** Returns the columns of a side that have a type of Tenon's. The sampled side's last is its rows' groups. */
    List<Slot> slots(JoinSide side) {
        List<StructField> fields = new ArrayList<>(List.of(frame(side).fields()));
        if (side == sampled) {
            fields.add(DataTypes.createStructField("sample group", DataTypes.IntegerType, false));
        }
        List<String> given = fields.stream().map(StructField::name).toList();
        Set<String> taken = new HashSet<>();
        List<Slot> slots = new ArrayList<>();
        for (int ordinal = 0; ordinal < fields.size(); ordinal++) {
            StructField field = fields.get(ordinal);
            // A name that Spark has twice gets a number, and yields to every given one.
            String stem = field.name().isEmpty() ? "c" + (ordinal + 1) : field.name();
            String name = stem;
            for (int number = 2; (!name.equals(field.name()) && given.contains(name)) || !taken.add(name); number++) {
                name = stem + "_" + number;
            }
            Slot slot =
                    Slot.typed(ordinal, new StructField(name, field.dataType(), field.nullable(), field.metadata()));
            if (slot != null) {
                slots.add(slot);
            }
        }
        return slots;
    }

    StructType frame(JoinSide side) {
        return side == JoinSide.LEFT ? left : right;
    }

    JoinSide whole() {
        return sampled == JoinSide.LEFT ? JoinSide.RIGHT : JoinSide.LEFT;
    }

    /** Returns where in a side's DataFrame some of its slots are. */
    List<Integer> ordinals(JoinSide side, List<Integer> columns) {
        return columns.stream().map(slots(side)::get).map(Slot::ordinal).toList();
    }

    /** Describes it over no rows, which is enough to check it, to learn what it reads and to coordinate it. */
    ClusterAggregation unread(JoinEngine engine, UnaryOperator<Aggregation> settings) {
        return describe(
                engine,
                settings,
                side -> new TaskRows(slots(side), List.of(), Collections.emptyIterator()),
                new JoinMonitor());
    }

    /** Joins and aggregates one task's rows, which hold only the columns that it reads. */
    ClusterAggregation.Partial aggregate(
            TaskEngine resources, Iterator<InternalRow> sample, Iterator<InternalRow> whole) {
        JoinMonitor monitor = new JoinMonitor();
        try (JoinEngine engine = resources.open()) {
            ClusterAggregation unread = unread(engine, UnaryOperator.identity());
            return TaskEngine.unwrapping(describe(
                    engine,
                    UnaryOperator.identity(),
                    side -> {
                        List<Slot> slots = slots(side);
                        List<Integer> sent = new ArrayList<>(unread.columns(side));
                        if (side == sampled) {
                            sent.add(slots.size() - 1);
                        }
                        return new TaskRows(slots, sent, side == sampled ? sample : whole);
                    },
                    monitor)::aggregate);
        } finally {
            monitor.statistics().ifPresent(run -> TaskEngine.report(TaskContext.get(), run));
        }
    }

    private ClusterAggregation describe(
            JoinEngine engine,
            UnaryOperator<Aggregation> settings,
            Function<JoinSide, Source> sources,
            JoinMonitor monitor) {
        Join join = engine.join(sources.apply(JoinSide.LEFT), sources.apply(JoinSide.RIGHT))
                .on(keys.toArray(String[]::new))
                .seed(seed)
                .monitor(monitor);
        for (String filter : filters) {
            join = join.where(filter);
        }
        ClusterAggregation cluster = settings.apply(
                        join.aggregate(aggregates.toArray(String[]::new)).groupBy(groups.toArray(String[]::new)))
                .onCluster(sampled);
        for (JoinSide side : JoinSide.values()) {
            List<Integer> ordinals = slots(side).stream().map(Slot::ordinal).toList();
            StructField[] fields = frame(side).fields();
            for (int ordinal = 0; ordinal < fields.length; ordinal++) {
                int original = ordinals.indexOf(TwinColumns.originalOf(fields[ordinal]));
                cluster = original < 0 ? cluster : cluster.withTwin(side, original, ordinals.indexOf(ordinal));
            }
        }
        return cluster;
    }
}
