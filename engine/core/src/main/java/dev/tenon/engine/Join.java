package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.AggregationBinder;
import dev.tenon.engine.internal.bind.AggregationSpec;
import dev.tenon.engine.internal.bind.Binder;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.bind.MatchSpec;
import dev.tenon.engine.internal.bind.PickSpec;
import dev.tenon.engine.internal.bind.ResultSpec;
import dev.tenon.engine.internal.driver.AggregationExecution;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.driver.MatchCounts;
import dev.tenon.engine.internal.driver.NumberedSource;
import dev.tenon.engine.internal.driver.PlanRunner;
import dev.tenon.engine.internal.driver.UniquenessCheck;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.HashOptions;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.RippleOptions;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.hashing.HashFunction;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.BatchSink;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The description of a join. It is immutable: each setting returns a new one, and one can run any number of times,
 * from any threads, or be the input of another join. Rows come in no particular order unless {@link #orderBy} or {@link #keepOrder} sets one.
 *
 * <p>A method that runs the join throws {@link InvalidJoinException} for a fault in the description, before it reads a
 * row. Later it may throw another {@link TenonException}, whatever a caller's source or sink throws, or, once cancelled
 * or interrupted, {@link CancellationException}. It has then freed all that the run held.
 */
public final class Join implements Source {
    private static final double MIN_GAMMA = 0.01;

    private final Engine engine;
    private final JoinSpec spec;

    Join(Engine engine, JoinSpec spec) {
        this.engine = engine;
        this.spec = spec;
    }

    /** Sets the keys. Each is a name that both sides have, or {@code "left_name=right_name"}; either may be in a cast. */
    public Join on(String... keys) {
        return withMatch(match -> match.withKeys(List.of(keys)));
    }

    /** Sets the type. The default is {@link JoinType#INNER}. */
    public Join type(JoinType type) {
        return withMatch(match -> match.withType(requireNonNull(type, "type")));
    }

    /** Sets whether a null key matches a null key. By default it matches nothing. */
    public Join nullsEqual(boolean nullsEqual) {
        return withMatch(match -> match.withNullsEqual(nullsEqual));
    }

    /** Lets keys of text match in spite of these differences. By default they must be the same byte for byte. */
    public Join overlook(Leniency... differences) {
        Set<Leniency> leniencies = Set.copyOf(Arrays.asList(differences));
        if (leniencies.containsAll(Set.of(Leniency.NUMBER_SPELLING, Leniency.DATE_SPELLING))) {
            throw new IllegalArgumentException(
                    "keys cannot be both numbers and dates; cast each with number() or date()");
        }
        return withMatch(match -> match.withLeniencies(leniencies));
    }

    /** Pairs every left row with every right row. Such a join takes no keys and no conditions. */
    public Join cross() {
        return withMatch(MatchSpec::withCross);
    }

    /**
     * Keeps at most one right row for each left row: the first or the last in the right input that matches. In an as-of join it
     * chooses among the rows with the closest value, of which the last is kept by default.
     */
    public Join match(Match match) {
        return withPick(pick -> pick.withMatch(requireNonNull(match, "match")));
    }

    /**
     * Joins each left row to the one right row that is closest in time or value, among those that have equal keys and meet the
     * conditions. The values are written as a key is: {@code "time"} or {@code "traded=quoted"}. Neither input need be sorted.
     * A null or a NaN matches nothing. The join has to be an inner or a left one.
     */
    public Join asOf(String values) {
        return withPick(pick -> pick.withAsOf(requireNonNull(values, "values")));
    }

    /** Sets where an as-of join looks. The default is {@link AsOfDirection#BACKWARD}. */
    public Join direction(AsOfDirection direction) {
        return withPick(pick -> pick.withDirection(requireNonNull(direction, "direction")));
    }

    /** Sets how far apart the values of an as-of join may be: {@code "0.5"}, or for times {@code "30s"}, {@code "2h"} or {@code "3d"}. */
    public Join tolerance(String distance) {
        return withPick(pick -> pick.withTolerance(requireNonNull(distance, "distance")));
    }

    /** Keeps an as-of join from matching a value that is equal. */
    public Join strict() {
        return withPick(PickSpec::withStrict);
    }

    /**
     * Adds a condition to the match, as in SQL's {@code ON}: {@code "left.sent < right.due"}. A join needs no keys beside it.
     * Ranges, bands, overlaps and an OR of equalities are searched for; with none of those and no key, every pair is compared.
     */
    public Join condition(String condition) {
        return withMatch(match -> match.withConditions(plus(match.conditions(), condition)));
    }

    /** Adds a filter on the joined rows, as SQL's {@code WHERE}. */
    public Join where(String filter) {
        return withResult(result -> result.withFilters(plus(result.filters(), filter)));
    }

    /**
     * Sets the result's columns: {@code "name"}, {@code "left.name"}, {@code "right.name"}, {@code "left.*"}, {@code "right.*"}
     * or {@code "price * quantity as total"}. None means all.
     */
    public Join select(String... columns) {
        return withResult(result -> result.withSelected(List.of(columns)));
    }

    /** Gives rows that agree in all selected columns only once. */
    public Join distinct() {
        return withResult(ResultSpec::withDistinct);
    }

    /**
     * Sorts the result, on disk if need be. Each key is a column or an expression, then perhaps {@code desc} and
     * {@code nulls first}; by default nulls come last. A cursor, a table and a file keep the order, and {@link #forEach}
     * gives all rows to one sink.
     */
    public Join orderBy(String... keys) {
        return withResult(result -> result.withOrderBy(List.of(keys)));
    }

    /**
     * Gives the rows in the left input's order, the matches of each in the right input's, and unmatched right rows last. Beside
     * {@link #orderBy} it settles the ties. {@link #forEach} then gives all rows to one sink.
     */
    public Join keepOrder() {
        return withResult(ResultSpec::withKeptOrder);
    }

    /** Adds a last column that says which sides a row has: {@code both}, {@code left} or {@code right}. Expressions can name it. */
    public Join indicator(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("an indicator needs a name");
        }
        return withResult(result -> result.withIndicator(name));
    }

    /** Stops the join once it has given that many rows. With an order, they are the first. */
    public Join limit(long rows) {
        return withResult(result -> result.withLimit(rows));
    }

    public Join algorithm(Algorithm algorithm) {
        return withOptions(options -> options.withAlgorithm(requireNonNull(algorithm, "algorithm")));
    }

    /** Chooses {@link Algorithm#RADIX}, with a pass for each number of bits: 1 to 14 a pass, and at most 20 in all. */
    public Join radixBits(int... bits) {
        List<Integer> passBits =
                InMemoryMethod.checked(IntStream.of(bits).boxed().toList());
        return withOptions(options -> options.withAlgorithm(Algorithm.RADIX).withPassBits(passBits));
    }

    /** Sets what {@link Algorithm#AUTO} aims for. */
    public Join goal(Goal goal) {
        return withOptions(options -> options.withGoal(requireNonNull(goal, "goal")));
    }

    /** Declares keys unique, so that the early algorithms can forget a row once it has matched. */
    public Join cardinality(Cardinality cardinality) {
        return withOptions(options -> options.withCardinality(requireNonNull(cardinality, "cardinality")));
    }

    /**
     * Checks now what {@link #cardinality} takes on trust, and returns the join with it declared. That costs a join of each
     * unique side with itself. A side that can be read only once is copied first, to disk if need be, and the returned join
     * reads the copy, which lasts as long as that join is reachable and the engine open.
     *
     * @throws dev.tenon.memory.DataException naming a key that occurs twice
     */
    public Join validate(Cardinality cardinality) {
        JoinSpec declared = cardinality(cardinality).spec;
        for (Side side : Side.values()) {
            if (declared.options().isUnique(side)) {
                declared = repeatable(declared, side);
                UniquenessCheck.require(engine, declared, side);
            }
        }
        return new Join(engine, declared);
    }

    /**
     * Returns a join that can run more than once. An input that can be read only once is copied now, as by {@link #validate}. The copy keeps
     * its order only if that matters to the join as it is described so far.
     */
    public Join repeatable() {
        return new Join(engine, repeatable(repeatable(spec, Side.LEFT), Side.RIGHT));
    }

    /**
     * Counts how many rows of each input have no match, one, or more. Only the keys, conditions and the choice among matches count,
     * and not the type or the filters. That costs a join for each side, and consumes an input that is not {@link #repeatable}.
     */
    public JoinSummary summary() {
        return MatchCounts.of(engine, repeatable().spec);
    }

    /** Looks at the inputs' first keys for near misses, and for repeats that would multiply the rows. It consumes nothing. */
    public List<Advice> advice() {
        return engine.advise(engine.planner()
                .plan(new Binder(spec.withResult(ResultSpec.ALL
                                .withFilters(spec.result().filters())
                                .withIndicator(spec.result().indicator())))
                        .projection(List.of())));
    }

    /** Sets how an early algorithm divides its reading, while all rows fit in memory and afterwards. */
    public Join readRatio(ReadRatio inMemory, ReadRatio overflowed) {
        return withRipple(ripple -> ripple.withReadRatios(List.of(inMemory, overflowed)));
    }

    /** Makes {@link Algorithm#PR_JOIN} join a partition whenever it has grown by the factor 1 + gamma. The default is 1. */
    public Join gamma(double gamma) {
        if (!(gamma >= MIN_GAMMA && Double.isFinite(gamma))) {
            throw new IllegalArgumentException("gamma must be a number of at least " + MIN_GAMMA + ", not " + gamma);
        }
        return withRipple(ripple -> ripple.withGamma(gamma));
    }

    /**
     * Sets whether {@link Algorithm#PR_JOIN} leaves out the ripples that come too near the end of inputs of known size.
     * By default it does, and then reads a spilled row back at most 1 + 1/gamma times on average.
     */
    public Join stopConstraint(boolean stops) {
        return withRipple(ripple -> ripple.withStopConstraint(stops));
    }

    /** Has {@link Algorithm#PR_JOIN} ask this condition, in place of gamma and the stop constraint. */
    public Join joinPartitionsWhen(PartitionCondition condition) {
        return withRipple(ripple -> ripple.withPartitionCondition(requireNonNull(condition, "condition")));
    }

    public Join table(TableKind table) {
        return withHashing(hashing -> hashing.withTable(requireNonNull(table, "table")));
    }

    /** Sets the hash function for long string and binary keys. The default is {@link HashFunction#XXH3}. */
    public Join hash(HashFunction hash) {
        return withHashing(hashing -> hashing.withFunction(requireNonNull(hash, "hash")));
    }

    /** Sets whether probe rows may pass a bit filter before they are partitioned or spilled. By default they do, where it pays. */
    public Join bitFilters(boolean allowed) {
        return withHashing(hashing -> hashing.withBloomFilters(allowed));
    }

    /** Fixes the seed of all hashing, which otherwise differs from run to run. */
    public Join seed(long seed) {
        return withHashing(hashing -> hashing.withSeed(OptionalLong.of(seed)));
    }

    public Join monitor(JoinMonitor monitor) {
        return new Join(
                engine, spec.withControl(requireNonNull(monitor, "monitor").control()));
    }

    /** Returns the result's columns. */
    @Override
    public Schema schema() {
        return plan().schema();
    }

    /** Returns the plan for delivering the selected columns. It may sample the inputs, but consumes none. */
    public JoinPlan explain() {
        return selection().explain();
    }

    /** Starts the join, and returns its rows batch by batch. The caller closes the cursor. */
    public Cursor open() {
        return selection().open();
    }

    /** Runs the join into a sink for each worker. The supplier is called by one thread at a time, as workers need one. */
    public void forEach(Supplier<? extends BatchSink> sinks) {
        selection().forEach(sinks);
    }

    /** Runs the join and delivers row numbers in place of columns. No input may be CSV, a concatenation or a join. */
    public void forEachPair(Supplier<? extends PairSink> sinks) {
        List<Expr> numbers = spec.semantics().emitsPairs()
                ? List.of(Expr.Input.rowNumber(Side.LEFT), Expr.Input.rowNumber(Side.RIGHT))
                : List.of(Expr.Input.rowNumber(Side.LEFT));
        new PlanRunner(engine, new Binder(spec).projection(numbers), spec.control()).forEachPair(sinks);
    }

    /** Runs the join and counts its rows. */
    public long count() {
        return requireNonNull(totals("count(*)").getFirst()).longValue();
    }

    /**
     * Runs the join and computes {@code count(*)}, {@code count(x)} and {@code sum(x)} of any expressions, without
     * storing a row. A count is a {@code Long}. A sum is a {@code Double} for floating-point values, otherwise an exact
     * {@code BigDecimal}, and null if there was no value.
     */
    public List<@Nullable Number> totals(String... totals) {
        Snapshot sums = new AggregationExecution(
                        engine,
                        AggregationBinder.ofTotals(spec, List.of(totals)).listed(),
                        spec.control(),
                        EstimateOptions.DEFAULT,
                        _ -> {})
                .exact();
        return sums.groups().getFirst().values().stream()
                .<@Nullable Number>map(total -> (Number) total.value())
                .toList();
    }

    /**
     * Describes aggregates over the join's rows: {@code count(*)}; {@code count}, {@code sum}, {@code avg}, {@code var},
     * {@code stddev}, {@code min} or {@code max} of an expression; {@code covar} or {@code corr} of two. {@code count(distinct x)} counts equal values once, and
     * {@code "sum(x) as total"} names a column.
     */
    public Aggregation aggregate(String... aggregates) {
        return new Aggregation(engine, spec, AggregationSpec.of(List.of(aggregates)));
    }

    /** Estimates the join's rows from a sample, to within a share such as 0.05 with 95% confidence. If need be it counts them. */
    public Estimate estimateCount(double error) {
        return aggregate("count(*)")
                .untilError(error)
                .run()
                .groups()
                .getFirst()
                .values()
                .getFirst();
    }

    /** Runs the join into an off-heap table, which counts against the engine's limit until the caller closes it. */
    public Table toTable() {
        return selection().toTable();
    }

    /** Runs the join into a file or stream of one of Tenon's formats. */
    public void writeTo(Sink sink) {
        selection().writeTo(sink);
    }

    ProjectNode plan() {
        return new Binder(spec).selection();
    }

    Engine engine() {
        return engine;
    }

    private PlanRunner selection() {
        return new PlanRunner(engine, plan(), spec.control());
    }

    private Join withMatch(UnaryOperator<MatchSpec> change) {
        return new Join(engine, spec.withMatch(change.apply(spec.match())));
    }

    private Join withPick(UnaryOperator<PickSpec> change) {
        return withMatch(match -> match.withPick(change.apply(match.pick())));
    }

    /** The copy is written and read by one worker if its order matters, since workers share both out in any order. */
    private JoinSpec repeatable(JoinSpec join, Side side) {
        Scannable source = engine.sourceOf(join.input(side));
        if (source.isRepeatable()) {
            return join;
        }
        UnaryOperator<Scannable> inOrder = rows -> join.semantics().positional() ? new NumberedSource(rows) : rows;
        return join.withInput(side, new ScanNode(inOrder.apply(engine.tables().spool(inOrder.apply(source)))));
    }

    private Join withResult(UnaryOperator<ResultSpec> change) {
        return new Join(engine, spec.withResult(change.apply(spec.result())));
    }

    private Join withOptions(UnaryOperator<JoinOptions> change) {
        return new Join(engine, spec.withOptions(change.apply(spec.options())));
    }

    private Join withHashing(UnaryOperator<HashOptions> change) {
        return withOptions(options -> options.withHashing(change.apply(options.hashing())));
    }

    private Join withRipple(UnaryOperator<RippleOptions> change) {
        return withOptions(options -> options.withRipple(change.apply(options.ripple())));
    }

    private static List<String> plus(List<String> list, String more) {
        return Stream.concat(list.stream(), Stream.of(requireNonNull(more))).toList();
    }
}
