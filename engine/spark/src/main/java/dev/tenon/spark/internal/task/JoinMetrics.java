package dev.tenon.spark.internal.task;

import dev.tenon.engine.JoinStatistics;
import java.io.Serializable;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;

/** A join's SQL metrics. Its time leaves out what its inputs and the operators above it take. */
public record JoinMetrics(SQLMetric rows, SQLMetric time, SQLMetric peakMemory, SQLMetric spilled)
        implements Serializable {
    public static JoinMetrics of(SparkContext context) {
        return new JoinMetrics(
                SQLMetrics.createMetric(context, "number of output rows"),
                SQLMetrics.createNanoTimingMetric(context, "time in Tenon", -1),
                SQLMetrics.createSizeMetric(context, "peak memory", -1),
                SQLMetrics.createSizeMetric(context, "spill size", -1));
    }

    public Map<String, SQLMetric> byName() {
        return Map.of("numOutputRows", rows, "joinTime", time, "peakMemory", peakMemory, "spillSize", spilled);
    }

    void add(JoinStatistics run, long ownNs) {
        rows.add(run.rowsOut());
        time.add(ownNs);
        peakMemory.add(run.peakMemoryBytes());
        spilled.add(run.spillBytesWritten());
    }
}
