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
import java.util.function.UnaryOperator;

/**
 * Aggregates over a join's rows, estimated while the join runs and exact at its end. Like a {@link Join} it is an
 * immutable description, and it takes the join's filters, seed and monitor.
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
public final class Aggregation implements Source, Estimable<Aggregation> {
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

    @Override
    public Aggregation confidence(double confidence) {
        return with(estimates -> estimates.withConfidence(confidence));
    }

    @Override
    public Aggregation anytime() {
        return with(EstimateOptions::anytime);
    }

    @Override
    public Aggregation untilError(double share) {
        return with(estimates -> estimates.until(estimates.until().error(share)));
    }

    @Override
    public Aggregation untilTime(Duration time) {
        return with(estimates -> estimates.until(estimates.until().time(time)));
    }

    @Override
    public Aggregation untilRead(double share) {
        return with(estimates -> estimates.until(estimates.until().share(share)));
    }

    @Override
    public Aggregation randomOrder(long rows) {
        return with(estimates -> estimates.inRandomOrder(rows));
    }

    @Override
    public Aggregation maxGroups(int groups) {
        return with(estimates -> estimates.withMaxGroups(groups));
    }

    @Override
    public Snapshot exact() {
        return execution(_ -> {}).exact();
    }

    @Override
    public Snapshot run() {
        return run(_ -> {});
    }

    @Override
    public Snapshot run(Consumer<? super Snapshot> listener) {
        return execution(requireNonNull(listener, "listener"))
                .online(join.options().hashing().seed());
    }

    @Override
    public List<String> valueNames() {
        return AggregationBinder.of(join, spec).listed().listing().valueNames();
    }

    /** Returns the columns of the exact groups: the keys, then the aggregates. */
    @Override
    public Schema schema() {
        return plan().schema();
    }

    @Override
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
                engine, AggregationBinder.of(join, spec).listed(), join.control(), spec.estimates(), listener);
    }

    private Aggregation with(UnaryOperator<EstimateOptions> change) {
        return new Aggregation(engine, join, spec.withEstimates(change.apply(spec.estimates())));
    }
}
