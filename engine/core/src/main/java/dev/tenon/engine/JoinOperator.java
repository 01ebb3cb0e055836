package dev.tenon.engine;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.bind.MatchSpec;
import dev.tenon.engine.internal.bind.ResultSpec;
import dev.tenon.engine.internal.driver.Engine;
import dev.tenon.engine.internal.driver.HostedJoin;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.memory.Batch;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A hash join for a host engine, which pushes the build side, then the probe side, and pulls the result. It works only inside
 * {@link #advance}, on the calling thread, and never waits for input, memory or other joins. What does not fit is spilled. Calls may come
 * from any threads, one at a time; {@link #releaseMemory} and {@link #close} at any time. Only Tenon implements this.
 *
 * {@snippet :
 * try (JoinOperator join = engine.operator(orders, customers).on("custkey").memoryPool(pool).open()) {
 *     for (State state = join.advance(); state != State.FINISHED; state = join.advance()) {
 *         switch (state) {
 *             case NEEDS_BUILD -> { if (build.hasNext()) join.addBuild(build.next()); else join.finishBuild(); }
 *             case NEEDS_PROBE -> { if (probe.hasNext()) join.addProbe(probe.next()); else join.finishProbe(); }
 *             case HAS_OUTPUT -> consume(join.output());
 *             default -> yieldToOtherTasks();
 *         }
 *     }
 * }
 * }
 */
public interface JoinOperator extends AutoCloseable {
    /** What the operator wants next. */
    enum State {
        NEEDS_BUILD,
        NEEDS_PROBE,
        HAS_OUTPUT,
        /** It has more to do, and has returned so that the host can run something else. */
        WORKING,
        /** It has given all rows, and freed its memory and files. */
        FINISHED
    }

    /** A condition that the host evaluates by its own rules. */
    @FunctionalInterface
    interface Condition {
        /** Tells whether a pair of rows with equal keys is a match. It is asked of each row of a batch in turn, from 0 on. */
        boolean holds(Batch pairs, int row);
    }

    /** Returns the result's columns. */
    Schema schema();

    /** Does a bounded piece of work. It throws as a {@link Join}'s methods do, and has then freed everything. */
    State advance();

    /** Takes rows, which must stay valid and unchanged until the operator needs input again. They are then no longer referred to. */
    void addBuild(Table batch);

    void finishBuild();

    /** As {@link #addBuild}, once the build side has been finished. */
    void addProbe(Table batch);

    void finishProbe();

    /** Returns the rows that {@link #advance} has announced, which are valid until its next call. */
    Batch output();

    /**
     * Spills the build side, and returns the bytes that this has given back. If the operator is in another call, or has yet to give the
     * matches of some rows, it returns 0 and spills as soon as it can. It keeps its buffers, and all memory once the probe side has been
     * finished. If the join type preserves build rows, it keeps all once the build side has been finished.
     */
    long releaseMemory();

    JoinStatistics statistics();

    /** Stops the join if it has not finished, and frees its memory and files. */
    @Override
    void close();

    /** The settings of an operator. Those that a {@link Join} has too mean the same. */
    final class Builder {
        private final Engine engine;
        private final BySide<Schema> schemas;
        private MatchSpec match = MatchSpec.DEFAULT;
        private ResultSpec result = ResultSpec.ALL;
        private JoinOptions options = JoinOptions.DEFAULT.withBuildSide(Side.RIGHT);
        private final List<HostedJoin.Test> tests = new ArrayList<>();
        private @Nullable MemoryPool memoryPool;
        private long memoryLimit;
        private @Nullable Path spillFolder;

        Builder(Engine engine, Schema left, Schema right) {
            this.engine = engine;
            this.schemas = new BySide<>(requireNonNull(left, "left"), requireNonNull(right, "right"));
            this.memoryLimit = engine.budget().limit();
        }

        public Builder on(String... keys) {
            match = match.withKeys(List.of(keys));
            return this;
        }

        public Builder type(JoinType type) {
            match = match.withType(requireNonNull(type, "type"));
            return this;
        }

        public Builder nullsEqual(boolean nullsEqual) {
            match = match.withNullsEqual(nullsEqual);
            return this;
        }

        public Builder condition(String condition) {
            match = match.withConditions(
                    Stream.concat(match.conditions().stream(), Stream.of(requireNonNull(condition, "condition")))
                            .toList());
            return this;
        }

        /** Adds a condition of the host's, which is shown these columns, named as for {@link #select}. It may see a pair twice. */
        public Builder condition(Condition condition, String... columns) {
            tests.add(new HostedJoin.Test(requireNonNull(condition, "condition"), List.of(columns)));
            return this;
        }

        public Builder select(String... columns) {
            result = result.withSelected(List.of(columns));
            return this;
        }

        /** Sets the input that goes into the hash table, for any type of join. The default is the right one. */
        public Builder buildSide(JoinSide side) {
            options = options.withBuildSide(side.internal());
            return this;
        }

        public Builder seed(long seed) {
            options = options.withSeed(seed);
            return this;
        }

        /** Charges the operator's memory to this pool, in place of the engine's. */
        public Builder memoryPool(MemoryPool pool) {
            memoryPool = requireNonNull(pool, "pool");
            return this;
        }

        /** Limits the operator's memory, to 8 MiB or more. The default is the engine's limit. */
        public Builder memoryLimit(long bytes) {
            memoryLimit = JoinEngine.checkedLimit(bytes);
            return this;
        }

        /** Sets where it spills. The default is the engine's folder. */
        public Builder spillFolder(Path folder) {
            spillFolder = requireNonNull(folder, "folder");
            return this;
        }

        /**
         * Starts an operator, which the caller closes. One builder can start many.
         *
         * @throws InvalidJoinException for a fault in the description
         * @throws MemoryLimitException if the few MiB that it needs to start are not free
         */
        public JoinOperator open() {
            return HostedJoin.open(
                    engine,
                    schemas,
                    spec -> spec.withMatch(match).withResult(result).withOptions(options),
                    tests,
                    new HostedJoin.Resources(memoryPool, memoryLimit, spillFolder));
        }
    }
}
