package dev.tenon.spark;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Aggregation;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinSide;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import dev.tenon.spark.internal.online.AggregationTask;
import dev.tenon.spark.internal.online.ClusterRounds;
import dev.tenon.spark.internal.online.TwinColumns;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Aggregates over the inner join of two DataFrames, estimated from a growing sample of the larger one's splits. Names,
 * expressions and settings are those of {@link Aggregation}. It is immutable, and needs no {@link TenonExtensions}.
 *
 * {@snippet :
 * Snapshot answer = SparkAggregation.of(flights, planes, "avg(arr_delay)").on("tailnum")
 *         .groupBy("carrier").untilError(0.05)
 *         .run(snapshot -> show(snapshot));
 * }
 */
public final class SparkAggregation {
    private final Dataset<Row> left;
    private final Dataset<Row> right;
    private final Description description;
    private final UnaryOperator<Aggregation> settings;

    private record Description(
            List<String> aggregates, List<String> keys, List<String> filters, List<String> groups, OptionalLong seed) {}

    private SparkAggregation(
            Dataset<Row> left, Dataset<Row> right, Description description, UnaryOperator<Aggregation> settings) {
        this.left = left;
        this.right = right;
        this.description = description;
        this.settings = settings;
    }

    /** Both DataFrames must give the same rows each time that they are read. */
    public static SparkAggregation of(Dataset<Row> left, Dataset<Row> right, String... aggregates) {
        return new SparkAggregation(
                requireNonNull(left, "left"),
                requireNonNull(right, "right"),
                new Description(List.of(aggregates), List.of(), List.of(), List.of(), OptionalLong.empty()),
                UnaryOperator.identity());
    }

    /** Sets the keys. Each is a name that both sides have, or {@code "left_name=right_name"}. */
    public SparkAggregation on(String... columns) {
        return described(List.of(columns), description.filters, description.groups, description.seed);
    }

    /** Adds a filter on the joined rows. */
    public SparkAggregation where(String filter) {
        return described(
                description.keys,
                Stream.concat(description.filters.stream(), Stream.of(requireNonNull(filter, "filter")))
                        .toList(),
                description.groups,
                description.seed);
    }

    /** Fixes the order in which splits are drawn, which otherwise differs from run to run. */
    public SparkAggregation seed(long fixed) {
        return described(description.keys, description.filters, description.groups, OptionalLong.of(fixed));
    }

    public SparkAggregation groupBy(String... columns) {
        return described(description.keys, description.filters, List.of(columns), description.seed);
    }

    /** See {@link Aggregation#confidence}. */
    public SparkAggregation confidence(double confidence) {
        return with(aggregation -> aggregation.confidence(confidence));
    }

    /** See {@link Aggregation#untilError}. */
    public SparkAggregation untilError(double share) {
        return with(aggregation -> aggregation.untilError(share));
    }

    /** Stops after this time, with the snapshot of the last whole round. */
    public SparkAggregation untilTime(Duration time) {
        return with(aggregation -> aggregation.untilTime(time));
    }

    /** See {@link Aggregation#untilRead}. */
    public SparkAggregation untilRead(double share) {
        return with(aggregation -> aggregation.untilRead(share));
    }

    /** As {@link #run(Consumer)}, with no listener. */
    public Snapshot run() {
        return run(_ -> {});
    }

    /**
     * Runs until the answer is exact or a rule is met, and returns the last snapshot. Interrupting the caller cancels it.
     *
     * @param listener gets a snapshot after each round, and the last one, on the calling thread
     */
    public Snapshot run(Consumer<? super Snapshot> listener) {
        JoinSide larger = ClusterRounds.bytes(left) >= ClusterRounds.bytes(right) ? JoinSide.LEFT : JoinSide.RIGHT;
        Dataset<Row> readLeft = TwinColumns.add(left);
        Dataset<Row> readRight = TwinColumns.add(right);
        AggregationTask task = new AggregationTask(
                readLeft.schema(),
                readRight.schema(),
                larger,
                description.keys,
                description.filters,
                description.aggregates,
                description.groups,
                description.seed.orElseGet(ThreadLocalRandom.current()::nextLong));
        return ClusterRounds.run(task, settings, readLeft, readRight, requireNonNull(listener, "listener"));
    }

    private SparkAggregation described(
            List<String> keys, List<String> filters, List<String> groups, OptionalLong seed) {
        return new SparkAggregation(
                left, right, new Description(description.aggregates, keys, filters, groups, seed), settings);
    }

    /** Tries the setting on an aggregation that never runs, so that a wrong value is refused by the call that gave it. */
    private SparkAggregation with(UnaryOperator<Aggregation> setting) {
        try (JoinEngine engine = JoinEngine.builder().threads(1).build()) {
            Table none = Table.builder().column("none", Column.ofLongs()).build();
            Aggregation _ = setting.apply(engine.join(none, none).aggregate());
        }
        return new SparkAggregation(
                left, right, description, aggregation -> setting.apply(settings.apply(aggregation)));
    }
}
