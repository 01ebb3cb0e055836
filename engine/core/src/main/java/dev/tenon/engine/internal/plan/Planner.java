package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Shape;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Chooses the build side, the algorithm and the fan-out.
 *
 * <p>A shared table costs cache misses for each probe row once it outgrows the cache. Partitioning avoids them, and
 * costs a write and a read of each row of both sides. So it wins when the table is large and the rows are narrow.
 */
public final class Planner {
    /** How many rows a side of unknown size is taken for, when a fan-out must be chosen. */
    private static final long ASSUMED_ROWS = 1 << 20;

    private static final int MOST_BITS = 20;
    private static final int MOST_PASS_BITS = 14;
    private static final int PARTITIONS_PER_WORKER = 4;

    /** A scatter keeps about this much cache busy for each partition that it writes to. */
    private static final long CACHE_BYTES_PER_PARTITION = 512;

    private static final long SMALL_PAGE_BYTES = 4096;

    /** A table may outgrow its target by this many bits before a further pass is cheaper than its misses. */
    private static final int SLACK_BITS = 2;

    /** Copying a row of this many bytes twice costs about as much as the misses that partitioning would save. */
    private static final long WIDEST_PARTITIONED_ROW = 64;

    private final Query query;
    private final MachineProfile machine;
    private final Tuning tuning;
    private final Function<Side, Sample> sampler;
    private final Map<Side, Sample> samples = new EnumMap<>(Side.class);
    private final List<Supplier<String>> reasons = new ArrayList<>();

    public Planner(Query query, MachineProfile machine, Tuning tuning, Function<Side, Sample> sampler) {
        this.query = query;
        this.machine = machine;
        this.tuning = tuning;
        this.sampler = sampler;
    }

    /** Tells whether a join must, or had better, stay on the calling thread. */
    public static boolean staysOnCaller(Query query, Tuning tuning) {
        long left = query.left().source().estimatedRows();
        long right = query.prepared() != null ? 0 : query.right().source().estimatedRows();
        return query.left().source().isConfined()
                || query.right().source().isConfined()
                || (left >= 0 && right >= 0 && left <= tuning.smallJoinRows() - right);
    }

    public Plan plan(Sizes sizes) {
        Side build = buildSide();
        Algorithm algorithm = query.request().algorithm;
        if (algorithm == Algorithm.AUTO) {
            algorithm = partitions(build) ? Algorithm.RADIX : Algorithm.SHARED_TABLE;
        } else {
            reasons.add(() -> "the algorithm was asked for");
        }
        return new Plan(
                query,
                build,
                algorithm,
                query.request().table == TableKind.AUTO ? TableKind.BUCKETED : query.request().table,
                algorithm == Algorithm.SHARED_TABLE ? List.of() : passBits(build, algorithm, sizes),
                query.prepared() == null && sample(build).hasDuplicates(),
                sizes,
                machine,
                reasons);
    }

    private Side buildSide() {
        if (query.prepared() != null) {
            reasons.add(() -> "the right side's table is prepared");
            return Side.RIGHT;
        }
        if (tuning.buildSide() != null) {
            return tuning.buildSide();
        }
        if (rows(Side.LEFT) < 0 || rows(Side.RIGHT) < 0) {
            reasons.add(() -> "a side of unknown size is taken for the larger");
            return rows(Side.LEFT) < 0 ? Side.RIGHT : Side.LEFT;
        }
        boolean left = buildBytes(Side.LEFT) < buildBytes(Side.RIGHT);
        // A semi or anti join that builds on the right stops at a row's first match, however many there are.
        if (left && !query.emitsPairs() && sample(Side.LEFT).isSkewed()) {
            reasons.add(() -> "a sample shows that the left keys repeat too often to build on");
            return Side.RIGHT;
        }
        Side build = left ? Side.LEFT : Side.RIGHT;
        long chosen = buildBytes(build);
        long other = buildBytes(build.other());
        reasons.add(() -> "building on the " + build + " takes about " + Words.bytes(chosen) + ", and on the "
                + build.other() + " " + Words.bytes(other));
        return build;
    }

    private boolean partitions(Side build) {
        Side probe = build.other();
        if (query.prepared() != null || rows(build) < 0) {
            return false;
        }
        String against = null;
        if (buildBytes(build) <= 2 * machine.l3Bytes()) {
            against = "that is small enough for the cache to serve a shared table";
        } else if (query.request().limit < rows(build)) {
            against = "a shared table meets the limit without reading ahead";
        } else if (rowBytes(probe, false) > WIDEST_PARTITIONED_ROW) {
            against = "the probe rows are too wide to be worth copying into partitions";
        } else if (sample(probe).isSkewed()) {
            against = "a sample shows that most probes go to a few keys, which stay in the cache";
        }
        String reason = against != null ? against : "a shared table would miss the cache on most probes";
        reasons.add(() -> reason);
        return against == null;
    }

    private List<Integer> passBits(Side build, Algorithm algorithm, Sizes sizes) {
        long target = Math.min(machine.l2Bytes(), machine.tlbReachBytes());
        long fanOut =
                Math.min(machine.l2Bytes() / CACHE_BYTES_PER_PARTITION, machine.tlbReachBytes() / SMALL_PAGE_BYTES);
        int passLimit = Math.clamp(floorLog2(Math.min(fanOut, sizes.slabBytes() / 1024)), 1, MOST_PASS_BITS);
        int wanted = Math.clamp(
                Math.max(
                        ceilLog2(buildBytes(build) / target), ceilLog2((long) PARTITIONS_PER_WORKER * sizes.workers())),
                1,
                MOST_BITS);
        int passes =
                algorithm == Algorithm.RADIX && wanted > passLimit + SLACK_BITS ? Math.ceilDiv(wanted, passLimit) : 1;
        int bits = Math.min(wanted, passes * passLimit);
        reasons.add(() -> "a partition's table should fit " + Words.bytes(target) + ", and cache, TLB and memory allow "
                + Words.count(1L << passLimit, "partition") + " a pass");
        return IntStream.range(0, passes)
                .mapToObj(pass -> (bits + passes - 1 - pass) / passes)
                .toList();
    }

    /** A side whose table would fit a core's own cache is joined sooner than it is sampled. */
    private Sample sample(Side side) {
        return buildBytes(side) <= 8 * machine.l2Bytes() ? Sample.NONE : samples.computeIfAbsent(side, sampler);
    }

    private long rows(Side side) {
        return query.input(side).source().estimatedRows();
    }

    /** Returns the bytes that probes would reach for if this side were built on. */
    private long buildBytes(Side side) {
        long stored = query.layout(side, true).isInline() ? 0 : rowBytes(side, true);
        return (long)
                ((double) (rows(side) < 0 ? ASSUMED_ROWS : rows(side)) * (double) (WordTable.BYTES_PER_ROW + stored));
    }

    private long rowBytes(Side side, boolean builds) {
        Query.Input input = query.input(side);
        long bytes = query.layout(side, builds).fixedBytes();
        for (Expr value : input.carried()) {
            if (value.type().shape() == Shape.BYTES && value instanceof Expr.Input column) {
                bytes += input.source().estimatedValueBytes(column.column()) + Long.BYTES / 2;
            }
        }
        return bytes;
    }

    private static int floorLog2(long value) {
        return 63 - Long.numberOfLeadingZeros(value);
    }

    private static int ceilLog2(long value) {
        return value <= 1 ? 0 : floorLog2(value - 1) + 1;
    }
}
