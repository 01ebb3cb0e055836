package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.AggregationBinder;
import dev.tenon.engine.internal.bind.AggregationSpec;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.driver.AggregationExecution;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.driver.PlanRunner;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.memory.BatchSink;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Aggregates over a join's rows, estimated while the join runs and exact at its end. Like a {@link Join} it is an
 * immutable description, and it takes the join's filters, seed and monitor.
 *
 * <p>An inner join of tables or files is read in random blocks, so its intervals hold whatever the order of the rows.
 * Any other gives running totals, and says why.
 *
 * <p>The exact groups are also rows like any others: a cursor, a table, a file or the input of a join. There may be any
 * number of them, since they spill.
 *
 * {@snippet :
 * Snapshot answer = engine.join(flights, planes).on("tailnum")
 *         .aggregate("avg(arr_delay)").groupBy("carrier").untilError(0.05)
 *         .run(snapshot -> show(snapshot));
 * }
 */
public final class Aggregation implements Source {
    private final Engine engine;
    private final JoinSpec join;
    private final AggregationSpec spec;

    Aggregation(Engine engine, JoinSpec join, AggregationSpec spec) {
        this.engine = engine;
        this.join = join;
        this.spec = spec;
    }

    /** Sets the grouping columns, named as in {@link Join#select}. Null is a group like any other. */
    public Aggregation groupBy(String... columns) {
        return new Aggregation(engine, join, spec.withKeys(List.of(columns)));
    }

    /** Orders the groups by their keys and aggregates, written as for {@link Join#orderBy}. */
    public Aggregation orderBy(String... keys) {
        return new Aggregation(engine, join, spec.withResult(spec.result().withOrderBy(List.of(keys))));
    }

    /** Keeps only the first groups. */
    public Aggregation limit(long groups) {
        return new Aggregation(engine, join, spec.withResult(spec.result().withLimit(groups)));
    }

    /** Sets how often an interval should hold the exact value: above 0 and below 1. The default is 0.95. */
    public Aggregation confidence(double confidence) {
        return with(spec.estimates().withConfidence(confidence));
    }

    /**
     * Stops once every interval is within this share of its estimate, such as 0.01 for 1%. Groups with less than 2% of
     * the rows are not waited for while they have no interval.
     */
    public Aggregation untilError(double share) {
        return with(spec.estimates().untilError(share));
    }

    public Aggregation untilTime(Duration time) {
        return with(spec.estimates().untilTime(time));
    }

    /** Stops once this share of the larger input has been read: above 0, and at most 1. */
    public Aggregation untilRead(double share) {
        return with(spec.estimates().untilRead(share));
    }

    /**
     * Vouches that an input which cannot be sampled, such as a pipe, has its rows in random order. The other input is
     * read whole first; if both are streams, that is the right one. Without a size, counts and sums are not estimated.
     *
     * @param rows the rows of that input, or -1 if unknown
     */
    public Aggregation randomOrder(long rows) {
        return with(spec.estimates().inRandomOrder(rows));
    }

    /** Computes the exact answer by the fastest plan, with no estimates and no regard to the rules for stopping. */
    public Snapshot exact() {
        return execution(_ -> {}).exact();
    }

    /** As {@link #run(Consumer)}, with no listener. */
    public Snapshot run() {
        return run(_ -> {});
    }

    /**
     * Runs until the answer is exact, a rule is met or {@link JoinMonitor#stop} is called, and returns the last snapshot.
     * It throws as a {@link Join}'s methods do.
     *
     * @param listener gets every snapshot, the last too, one at a time but on any thread. The join waits for it.
     */
    public Snapshot run(Consumer<? super Snapshot> listener) {
        return execution(requireNonNull(listener, "listener")).online();
    }

    /** Returns the columns of the exact groups: the keys, then the aggregates. */
    @Override
    public Schema schema() {
        return plan().schema();
    }

    /** As {@link Join#explain}, for the exact groups. */
    public JoinPlan explain() {
        return selection().explain();
    }

    /** As {@link Join#open}, for the exact groups. They come in no particular order unless {@link #orderBy} sets one. */
    public Cursor open() {
        return selection().open();
    }

    /** As {@link Join#forEach}, for the exact groups. */
    public void forEach(Supplier<? extends BatchSink> sinks) {
        selection().forEach(sinks);
    }

    /** As {@link Join#toTable}, for the exact groups. */
    public Table toTable() {
        return selection().toTable();
    }

    /** As {@link Join#writeTo}, for the exact groups. */
    public void writeTo(Sink sink) {
        selection().writeTo(sink);
    }

    /** Returns this aggregation of an inner join for a host that runs it on many machines, and samples the given input. */
    public ClusterAggregation onCluster(JoinSide sampled) {
        return new ClusterAggregation(engine, join, spec, sampled.internal(), Map.of());
    }

    ProjectNode plan() {
        return AggregationBinder.of(join, spec).selection();
    }

    Engine engine() {
        return engine;
    }

    private PlanRunner selection() {
        return new PlanRunner(engine, plan(), join.control());
    }

    private AggregationExecution execution(Consumer<? super Snapshot> listener) {
        return new AggregationExecution(
                engine, join, rows -> AggregationBinder.of(rows, spec), spec.estimates(), listener);
    }

    private Aggregation with(EstimateOptions estimates) {
        return new Aggregation(engine, join, spec.withEstimates(estimates));
    }
}
