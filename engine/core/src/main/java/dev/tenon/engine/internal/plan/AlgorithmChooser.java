package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Goal;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.KeyStatistics;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.operator.PipelineSource;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.JoinCosts;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.table.StreamedSource;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the build side, the algorithm and the fan-out.
 *
 * <p>A shared table costs cache misses for each probe row once it outgrows the cache. Partitioning avoids them, and
 * costs a write and a read of each row of both sides. So it wins when the table is large and the rows are narrow. A
 * build side that fits the memory in neither form is spilled by the Hybrid join.
 */
public final class AlgorithmChooser {
    /** How many rows a side of unknown size is taken for, when a fan-out must be chosen. */
    private static final long ASSUMED_ROWS = 1 << 20;

    /** Keeps sums and products of sizes from overflowing, whatever a source claims. */
    private static final long MAX_BYTES = 1L << 54;

    /** Up to this many rows, a limit is likely to be met long before either input has been read. */
    private static final long SMALL_LIMIT = 10_000;

    private static final int GUESSED_REDUCTION = 8;
    private static final int GUESSED_PROBES_PER_ROW = 8;

    private final BoundJoin join;
    private final MemoryPlan memoryPlan;
    private final MachineProfile machine;
    private final Tuning tuning;
    private final TableKind table;
    private final Function<Side, KeyStatistics> sampler;
    private final ToDoubleFunction<Side> selectivity;
    private final Map<Side, KeyStatistics> samples = new EnumMap<>(Side.class);
    private final DataSize left;
    private final DataSize right;
    private final List<Supplier<String>> reasons = new ArrayList<>();

    private AlgorithmChooser(
            BoundJoin join,
            MemoryPlan memoryPlan,
            MachineProfile machine,
            Tuning tuning,
            Function<Side, KeyStatistics> sampler,
            ToDoubleFunction<Side> selectivity) {
        this.join = join;
        this.memoryPlan = memoryPlan;
        this.machine = machine;
        this.tuning = tuning;
        this.table = join.options().hashing().table() == TableKind.AUTO
                ? TableKind.BUCKETED
                : join.options().hashing().table();
        this.sampler = sampler;
        this.selectivity = selectivity;
        this.left = estimate(Side.LEFT);
        this.right = estimate(Side.RIGHT);
    }

    /** Chooses for a join that may use the given memory. It may sample the inputs, on the calling thread. */
    public static PhysicalJoin choose(TaskContext task, BoundJoin join, MemoryPlan memoryPlan, Tuning tuning) {
        return new AlgorithmChooser(
                        join,
                        memoryPlan,
                        task.machine(),
                        tuning,
                        side -> KeySampler.sample(task, join, side),
                        side -> KeySampler.selectivity(
                                task,
                                join.input(side).source(),
                                join.input(side).filters().stream()
                                        .map(term -> term.on(Side.LEFT))
                                        .toList()))
                .plan();
    }

    /** Tells whether a pipeline must, or had better, stay on the calling thread. */
    public static boolean staysOnCaller(PipelineSource source, Tuning tuning) {
        boolean hasManyPairs = source instanceof BoundJoin join
                && join.comparesAllPairs()
                && join.allPairs() > 100.0 * (double) tuning.smallJoinRows();
        long rowsLeft = hasManyPairs ? -1 : tuning.smallJoinRows();
        for (BoundJoin.Input input : source.inputs()) {
            if (input.source().isConfined()) {
                return true;
            }
            boolean isBuilt = input.side() == Side.RIGHT && ((BoundJoin) source).prepared() != null;
            long rows = isBuilt ? 0 : input.source().rowsToRead();
            rowsLeft = rows < 0 || rowsLeft < 0 ? -1 : rowsLeft - rows;
        }
        return rowsLeft >= 0;
    }

    private PhysicalJoin plan() {
        Algorithm asked = join.options().algorithm();
        if (asked != Algorithm.AUTO) {
            reasons.add(() -> "the algorithm was asked for");
        }
        if (InMemoryMethod.isEarly(asked) || (asked == Algorithm.AUTO && wantsFirstRows())) {
            return early(asked == Algorithm.AUTO ? Algorithm.EARLY_HASH : asked);
        }
        Side build = buildSide();
        boolean local = join.isCoPartitioned();
        Algorithm algorithm = asked;
        InMemoryMethod method = null;
        if (local) {
            reasons.add(() ->
                    "both inputs are distributed alike on the keys, so each pair of fragments is joined on its own");
            algorithm = asked == Algorithm.AUTO ? Algorithm.HYBRID : asked;
        } else if (asked == Algorithm.SHARED_TABLE) {
            method = InMemoryMethod.SHARED_TABLE;
        } else if (asked == Algorithm.RADIX && !join.options().passBits().isEmpty()) {
            method = new InMemoryMethod(asked, join.options().passBits());
        } else if (InMemoryMethod.partitions(asked)) {
            method = explained(InMemoryMethod.partitioned(asked, reachBytes(build), memoryPlan, machine));
        } else if (asked == Algorithm.AUTO
                || (asked == Algorithm.HYBRID && dataSize(build).isKnown())) {
            method = inMemory(build);
            algorithm = method != null && asked == Algorithm.AUTO ? method.algorithm() : Algorithm.HYBRID;
        }
        boolean storesProbes = !local && !InMemoryMethod.SHARED_TABLE.equals(method);
        return new PhysicalJoin(
                join,
                build,
                algorithm,
                table,
                method,
                local,
                left,
                right,
                join.prepared() == null && sample(build).hasDuplicates(),
                storesProbes ? sample(build.other()) : KeyStatistics.NONE,
                memoryPlan,
                machine,
                reasons);
    }

    /** An anti join has no row to give before its right side ends, and a prepared table gives them at once anyway. */
    private boolean wantsFirstRows() {
        Goal goal = join.options().goal();
        // One stream on both sides can at best be read twice in turn.
        if (join.left().source() instanceof StreamedSource stream
                && stream.equals(join.right().source())) {
            return false;
        }
        if (goal == Goal.TOTAL_TIME || !join.semantics().emitsEarly() || join.prepared() != null) {
            return false;
        }
        if (goal == Goal.FIRST_ROWS) {
            return reasons.add(() -> "first rows were asked for");
        }
        if (join.limit() <= SMALL_LIMIT) {
            return reasons.add(() -> "a small limit is met soonest by reading both inputs at once");
        }
        return !left.isKnown()
                && !right.isKnown()
                && reasons.add(() -> "both inputs are streams, so matches are given as they arrive");
    }

    /** Nothing is sampled, since that would hold the first rows up. */
    private PhysicalJoin early(Algorithm algorithm) {
        boolean leftUnique = join.options().isUnique(Side.LEFT);
        Side build;
        if (join.options().buildSide() == null && leftUnique != join.options().isUnique(Side.RIGHT)) {
            reasons.add(() -> "the side with unique keys is kept in memory first");
            build = leftUnique ? Side.LEFT : Side.RIGHT;
        } else {
            build = buildSide();
        }
        return new PhysicalJoin(
                join,
                build,
                algorithm,
                table,
                null,
                false,
                left,
                right,
                false,
                KeyStatistics.NONE,
                memoryPlan,
                machine,
                reasons);
    }

    private Side buildSide() {
        if (join.prepared() != null) {
            reasons.add(() -> "the right side's table is prepared");
            return Side.RIGHT;
        }
        if (join.options().buildSide() != null) {
            return join.options().buildSide();
        }
        if (tuning.buildSide() != null) {
            return tuning.buildSide();
        }
        if (!left.isKnown() || !right.isKnown()) {
            reasons.add(() -> "a side of unknown size is taken for the larger");
            return left.isKnown() ? Side.LEFT : Side.RIGHT;
        }
        Side build = reachBytes(Side.LEFT) / guessedReduction(Side.LEFT)
                        < reachBytes(Side.RIGHT) / guessedReduction(Side.RIGHT)
                ? Side.LEFT
                : Side.RIGHT;
        reasons.add(() -> "building on the " + build + " takes about " + Messages.bytes(reachBytes(build))
                + ", and on the " + build.other() + " " + Messages.bytes(reachBytes(build.other())));
        return build;
    }

    /** Returns the fastest method that fits the memory, or null if none does. */
    private @Nullable InMemoryMethod inMemory(Side build) {
        if (join.prepared() != null || !dataSize(build).isKnown()) {
            return InMemoryMethod.SHARED_TABLE;
        }
        String against = objectionToPartitions(build);
        if (against != null && fits(InMemoryMethod.SHARED_TABLE, build)) {
            reasons.add(() -> against);
            return InMemoryMethod.SHARED_TABLE;
        }
        if (fits(InMemoryMethod.partitioned(Algorithm.RADIX, reachBytes(build), memoryPlan, machine), build)) {
            reasons.add(() -> against == null
                    ? "a shared table would miss the cache on most probes"
                    : "a shared table would not fit the memory");
            return explained(InMemoryMethod.partitioned(reachBytes(build), memoryPlan, machine));
        }
        if (fits(InMemoryMethod.SHARED_TABLE, build)) {
            reasons.add(() -> "partitions of both sides would not fit the memory");
            return InMemoryMethod.SHARED_TABLE;
        }
        reasons.add(() -> "the limit leaves " + Messages.bytes(memoryPlan.operatorBytes())
                + " for rows and tables, so the rest is spilled");
        return null;
    }

    private @Nullable String objectionToPartitions(Side build) {
        Side probe = build.other();
        if (InMemoryMethod.suitsCache(reachBytes(build), machine)) {
            return "that is small enough for the cache to serve a shared table";
        }
        if (join.input(probe).source().isSampled()) {
            return "an estimate needs each round of its sample joined at once";
        }
        if (join.limit() < dataSize(build).rows()) {
            return "a shared table meets the limit without reading ahead";
        }
        if (join.options().hashing().table() == TableKind.AUTO
                && sample(build).isDense(dataSize(build).rows())) {
            return "a sample shows that the keys lie close enough for a plain array";
        }
        JoinCosts costs = new JoinCosts(
                machine,
                join.layout(build, true),
                dataSize(build),
                dataSize(probe).isKnown()
                        ? dataSize(probe).rows()
                        : GUESSED_PROBES_PER_ROW * dataSize(build).rows(),
                rowBytes(probe, false),
                sample(build).hasDuplicates());
        if (!costs.favoursPartitions()) {
            return "the rows are too wide to be worth copying into partitions, at what a miss costs on this machine";
        }
        return sample(probe).isSkewed()
                ? "a sample shows that most probes go to a few keys, which stay in the cache"
                : null;
    }

    private InMemoryMethod explained(InMemoryMethod partitioned) {
        reasons.add(() -> "a core's cache and TLB serve a table of "
                + Messages.bytes(InMemoryMethod.tableTargetBytes(machine))
                + ", and they and the memory allow "
                + Messages.count(1L << InMemoryMethod.maxPassBits(memoryPlan, machine), "partition") + " a pass");
        return partitioned;
    }

    private boolean fits(InMemoryMethod method, Side build) {
        return method.bytesFor(dataSize(build), table) <= memoryPlan.operatorBytes()
                && dataSize(build).rows() <= tuning.maxRows();
    }

    /** A side whose table would fit a core's own cache is joined sooner than it is sampled. */
    private KeyStatistics sample(Side side) {
        return reachBytes(side) <= 8 * machine.l2Bytes() ? KeyStatistics.NONE : samples.computeIfAbsent(side, sampler);
    }

    private DataSize dataSize(Side side) {
        return side.pick(left, right);
    }

    private long reachBytes(Side side) {
        RowLayout layout = join.layout(side, true);
        return layout.reachBytes(
                dataSize(side).isKnown() ? dataSize(side).rows() : ASSUMED_ROWS,
                Math.max(dataSize(side).bytes(), 0));
    }

    private DataSize estimate(Side side) {
        long rows = expectedRows(side);
        long rowBytes = rowBytes(side, true);
        long counted = Math.min(rows, MAX_BYTES / rowBytes);
        return rows < 0 ? DataSize.UNKNOWN : new DataSize(counted, counted * rowBytes);
    }

    /** A sample of a table is spread over all of it, so it tells how many rows pass the filters. */
    private long expectedRows(Side side) {
        BoundJoin.Input input = join.input(side);
        long rows = input.source().estimatedRows();
        if (input.filters().isEmpty() || input.expectedRows() >= 0) {
            return input.filters().isEmpty() ? rows : input.expectedRows();
        }
        return hasSpreadSample(side) ? (long) Math.ceil((double) rows * selectivity.applyAsDouble(side)) : rows;
    }

    private boolean hasSpreadSample(Side side) {
        Scannable source = join.input(side).source();
        return source.isInMemory() && source.estimatedRows() > tuning.smallJoinRows();
    }

    /** A file's sample is its first rows, which mislead if it is sorted. So its filters only tip the choice of the build side. */
    private int guessedReduction(Side side) {
        return join.input(side).filters().isEmpty() || join.input(side).expectedRows() >= 0 || hasSpreadSample(side)
                ? 1
                : GUESSED_REDUCTION;
    }

    private long rowBytes(Side side, boolean builds) {
        return join.input(side).rowBytes(join.layout(side, builds));
    }
}
