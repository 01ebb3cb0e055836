package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.AggregationSpec;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.bind.TwinRules;
import dev.tenon.engine.internal.driver.DistributedAggregation;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.estimate.GroupedSample;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * An {@link Aggregation} whose joins a host runs on many machines. The host cuts one input into blocks, which are sampled in rounds,
 * and each round meets the whole of the other input. Every machine makes one of these from the same description, seed included:
 * the coordinator over inputs that it never reads, and each task over its own rows. Immutable.
 *
 * <p>The sampled input has one more column, its last, which expressions do not see: an integer that holds the group of each row's block.
 */
public final class ClusterAggregation {
    /** The groups of one task, to be sent to the coordinator. Only Tenon implements this. */
    public interface Partial extends Serializable {}

    /** Runs one round on the cluster. */
    @FunctionalInterface
    public interface Round {
        /**
         * Has tasks {@linkplain #aggregate aggregate} the rows of these blocks, each row once, and returns their results. It returns
         * nothing if the time ran out first.
         *
         * @param groups the group of each block. Blocks count from 0, and a few past the last may be named, which are empty
         */
        Optional<List<Partial>> run(Map<Long, Integer> groups, Duration timeLeft);
    }

    private final Engine engine;
    private final JoinSpec join;
    private final AggregationSpec spec;
    private final Side sampled;
    private final Map<Expr, Expr> twins;

    ClusterAggregation(Engine engine, JoinSpec join, AggregationSpec spec, Side sampled, Map<Expr, Expr> twins) {
        this.engine = engine;
        this.join = join;
        this.spec = spec;
        this.sampled = sampled;
        this.twins = twins;
    }

    /**
     * Names, by position, a column's <em>twin</em>, which the host computes by its own rules. That of a string is without its padding,
     * and is read where the column is compared with a constant or another padded one. That of a timestamp is in local time, and is read
     * except where the column is compared with another instant.
     */
    public ClusterAggregation withTwin(JoinSide side, int column, int twin) {
        Schema schema = join.input(side.internal()).schema();
        if (!schema.field(column).type().equals(schema.field(twin).type())) {
            throw new IllegalArgumentException(
                    "a twin has the type of its column, " + schema.field(column).type() + ", not "
                            + schema.field(twin).type());
        }
        Map<Expr, Expr> more = new HashMap<>(twins);
        more.put(
                new Expr.Input(side.internal(), column, schema.field(column)),
                new Expr.Input(side.internal(), twin, schema.field(twin)));
        return new ClusterAggregation(engine, join, spec, sampled, Map.copyOf(more));
    }

    /** Returns the positions of the columns that tasks read of an input, apart from the groups. */
    public List<Integer> columns(JoinSide side) {
        return bind().pipeline().join().input(side.internal()).scannedColumns().stream()
                .filter(column -> column >= 0)
                .toList();
    }

    /** Returns the positions of an input's keys, by which the host can bring equal keys to one task. */
    public List<Integer> keys(JoinSide side) {
        return bind().keys().stream()
                .map(key -> {
                    if (!(side.internal().pick(key.getFirst(), key.getLast()) instanceof Expr.Input column)) {
                        throw new InvalidJoinException("a key on a cluster must be a column; compute it first");
                    }
                    return column.column();
                })
                .toList();
    }

    /** Joins and aggregates one task's inputs. Its groups must fit the memory. */
    public Partial aggregate() {
        return bind().aggregate(engine);
    }

    /** Runs rounds over that many blocks until the answer is exact or a rule is met. The listener is called on this thread. */
    public Snapshot coordinate(long blocks, Round round, Consumer<? super Snapshot> listener) {
        if (blocks < 0) {
            throw new IllegalArgumentException("an input cannot have " + blocks + " blocks");
        }
        return bind().coordinate(
                        BlockPermutation.evenCount(blocks),
                        requireNonNull(round, "round"),
                        requireNonNull(listener, "listener"));
    }

    private DistributedAggregation bind() {
        return new DistributedAggregation(
                join.withInput(sampled, new ScanNode(new GroupedSample(engine.sourceOf(join.input(sampled)))))
                        .withInput(sampled.other(), new ScanNode(engine.sourceOf(join.input(sampled.other()))))
                        .withHostRules(new TwinRules(twins))
                        .withOptions(join.options().withGoal(Goal.TOTAL_TIME).withBuildSide(sampled.other())),
                spec,
                sampled);
    }
}
