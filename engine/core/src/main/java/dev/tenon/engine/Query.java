package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.QuerySpec;
import dev.tenon.engine.internal.driver.AggregationExecution;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.driver.PlanRunner;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.memory.BatchSink;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A SQL query over sources. Like a {@link Join} it is an immutable description that can run any number of times, from any
 * threads, or be the input of a join or of another query. Its methods throw as a join's do. The order in which it names its
 * tables does not matter.
 *
 * {@snippet :
 * Query delays = engine.sql(
 *         "select name, avg(arr_delay) as delay from flights join airlines using (carrier) where origin = ? group by name",
 *         Map.of("flights", flights, "airlines", airlines));
 * Table fromNewark = delays.parameters("EWR").toTable();
 * Snapshot roughly = delays.parameters("JFK").untilError(0.05).run();
 * }
 *
 * <p>In a snapshot, the keys are the selected columns that hold no aggregate, and the values are the others.
 */
public final class Query implements Source, Estimable<Query> {
    private final JoinEngine owner;
    private final QuerySpec spec;

    Query(JoinEngine owner, QuerySpec spec) {
        this.owner = owner;
        this.spec = spec;
    }

    /** Sets the values of {@code ?} or of {@code $1}, {@code $2} and so on, in order. Each is as for {@link #parameter}. */
    public Query parameters(@Nullable Object... values) {
        QuerySpec bound = spec;
        for (int index = 0; index < values.length; index++) {
            bound = bound.withParameter(String.valueOf(index + 1), values[index]);
        }
        return new Query(owner, bound);
    }

    /** Sets the value of {@code $name}: null, a boolean, a number, a string, a date or a time. It is never read as SQL. */
    public Query parameter(String name, @Nullable Object value) {
        return new Query(owner, spec.withParameter(requireNonNull(name, "name"), value));
    }

    /**
     * Lets the query name tables by paths in single quotes, which it otherwise may not.
     *
     * @param opener is given the text between the quotes, whenever the query is planned. It is for it to refuse a path
     */
    public Query paths(Function<String, ? extends Source> opener) {
        requireNonNull(opener, "opener");
        return new Query(owner, spec.withPaths(path -> owner.planOf(opener.apply(path))));
    }

    public Query monitor(JoinMonitor monitor) {
        return new Query(
                owner, spec.withControl(requireNonNull(monitor, "monitor").control()));
    }

    /** Fixes the random order in which {@link #run} reads, so that its estimates can be repeated. */
    public Query seed(long seed) {
        return new Query(owner, spec.withEstimates(spec.estimates(), OptionalLong.of(seed)));
    }

    @Override
    public Query confidence(double confidence) {
        return with(estimates -> estimates.withConfidence(confidence));
    }

    @Override
    public Query anytime() {
        return with(EstimateOptions::anytime);
    }

    @Override
    public Query untilError(double share) {
        return with(estimates -> estimates.until(estimates.until().error(share)));
    }

    @Override
    public Query untilTime(Duration time) {
        return with(estimates -> estimates.until(estimates.until().time(time)));
    }

    @Override
    public Query untilRead(double share) {
        return with(estimates -> estimates.until(estimates.until().share(share)));
    }

    @Override
    public Query randomOrder(long rows) {
        return with(estimates -> estimates.inRandomOrder(rows));
    }

    @Override
    public Query maxGroups(int groups) {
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
        return execution(requireNonNull(listener, "listener")).online(spec.seed());
    }

    @Override
    public List<String> valueNames() {
        return ListedAggregation.of(plan()).listing().valueNames();
    }

    @Override
    public Schema schema() {
        return plan().schema();
    }

    /** As {@link Join#advice}, for each join. */
    public List<Advice> advice() {
        return runner().advice();
    }

    /** Returns the plan that samples suggest. A run changes it as it learns true sizes, and its statistics have that one. */
    @Override
    public JoinPlan explain() {
        return runner().explain();
    }

    /** As {@link Join#open}. It returns once the parts of the query that come before its last pipeline have run. */
    public Cursor open() {
        return runner().open();
    }

    /** As {@link Join#forEach}. */
    public void forEach(Supplier<? extends BatchSink> sinks) {
        runner().forEach(sinks);
    }

    /** Runs the query and counts its rows. */
    public long count() {
        return runner().count();
    }

    /** As {@link Join#toTable}. */
    public Table toTable() {
        return runner().toTable();
    }

    /** As {@link Join#writeTo}. */
    public void writeTo(Sink sink) {
        runner().writeTo(sink);
    }

    ProjectNode plan() {
        return spec.bind();
    }

    Engine engine() {
        return owner.engine();
    }

    private AggregationExecution execution(Consumer<? super Snapshot> listener) {
        return new AggregationExecution(
                engine(), ListedAggregation.of(plan()), spec.control(), spec.estimates(), listener);
    }

    private Query with(UnaryOperator<EstimateOptions> change) {
        return new Query(owner, spec.withEstimates(change.apply(spec.estimates()), spec.seed()));
    }

    private PlanRunner runner() {
        return new PlanRunner(engine(), plan(), spec.control());
    }
}
