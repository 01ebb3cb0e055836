package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Filtering;
import dev.tenon.engine.internal.join.PageFeed;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.Seeds;
import dev.tenon.engine.internal.join.SharedTableJoin;
import dev.tenon.engine.internal.join.Sides;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.PagePool;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * The Hybrid, Grace and Simple hash joins, as policies over one outline:
 *
 * <pre>
 * split the build side into buckets, keeping some in memory and spilling the rest
 * build a table on those in memory, and a bit filter on all if it pays
 * split the probe side alike: rows of resident buckets probe at once, and the others are spilled
 * join the spilled pairs, each as a join of its own
 * </pre>
 */
public final class BucketJoin {
    /** What stays in memory, and where the rest goes. */
    public enum Policy {
        /** Keeps as many buckets as fit, and spills each other one on its own. */
        HYBRID,
        /** Spills every bucket. */
        GRACE,
        /** Keeps as many as fit, and spills all others together, to be split again in the next round. */
        SIMPLE
    }

    /** A bucket with this share of the build rows has hardly been split, and another hash will do no better. */
    private static final double UNSPLIT_SHARE = 0.9;

    private final Scope outer;
    private final Scope scope;
    private final Sides sides;
    private final Policy policy;
    private final Split split;
    private final PagePool pool;
    private final SpilledRows[] buildRows;
    private final SpilledRows[] probeRows;
    private final Buckets build;
    private final long filterBytes;

    /** The {@code scope} is a child of {@code outer}, and is closed before the spilled pairs are joined. */
    private BucketJoin(Scope outer, Scope scope, Sides sides, Policy policy, long takenBytes) {
        this.outer = outer;
        this.scope = scope;
        this.sides = sides;
        this.policy = policy;
        Volume expected = sides.expected();
        long expectedBytes =
                expected.isKnown() ? expected.withTable(scope.plan().table()) : -1;
        Scope beside = scope.beside(takenBytes);
        this.filterBytes =
                Filtering.bytesFor(beside, sides, expected.isKnown() ? expected.rows() : Integer.MAX_VALUE >> 4);
        Scope free = beside.beside(filterBytes);
        BucketLayout layout = BucketLayout.of(scope, expectedBytes, free.room().most());
        while (layout.bits() > 2 && !free.room().holds(layout.pageBytes() * layout.buckets() * scope.workers())) {
            // Another join has taken the memory meanwhile.
            layout = new BucketLayout(layout.bits() - 1, layout.pageBytes());
        }
        // Rows that met in one bucket are spread by a fresh seed at the next level.
        this.split = new Split(Seeds.BUCKET.of(scope.query().seed() + sides.level()), 0, layout.bits());
        // One set of slabs for all workers can be larger than theirs, and so lie on huge pages sooner.
        this.pool = new PagePool(
                scope.run().workspace(),
                layout.pageBytes(),
                Math.min(scope.workers(), 2) * 2L * scope.run().sizes().slabBytes());
        this.buildRows = newRows(sides.buildSide(), true, sides.build());
        this.probeRows = newRows(sides.buildSide().other(), false, sides.probe());
        this.build = new Buckets(free, pool, buildRows, policy != Policy.GRACE);
    }

    /** Starts the join. {@code takenBytes} of the room are in use until the build side has been read. */
    public static Phase start(Scope scope, Sides sides, Policy policy, long takenBytes, Supplier<Phase> then) {
        return new BucketJoin(scope, scope.child(), sides, policy, takenBytes).splitBuild(then);
    }

    private Phase splitBuild(Supplier<Phase> then) {
        Scope writing = scope.child();
        return new Phase(
                "bucket build",
                worker -> new BucketWriter(
                        writing.run(), worker, sides.build(), build, split, new boolean[split.fanOut()])::read,
                writing.closeAnd(() -> {
                    sides.build().close();
                    Partitions resident = build.residentRows();
                    if (spilledRows() == 0) {
                        return probe(resident, sides.probe(), scope.closeAnd(then));
                    }
                    return Filtering.apply(
                            scope, sides, keys(resident), filterBytes, probe -> splitProbe(resident, probe, then));
                }));
    }

    private Phase splitProbe(Partitions resident, Feed probe, Supplier<Phase> then) {
        scope.execution().noteLevel(sides.level() + 1);
        Buckets buckets = new Buckets(scope, pool, probeRows, false);
        boolean[] letBy = build.residency();
        Feed passing = probe.through(
                scope.run().perWorker(worker -> new BucketWriter(scope.run(), worker, probe, buckets, split, letBy)));
        long residentRows = resident.totalRows();
        return probe(
                resident,
                passing,
                scope.closeAnd(() ->
                        policy == Policy.SIMPLE ? nextRound(residentRows, then) : joinBuckets(residentRows, then)));
    }

    private Phase probe(Partitions resident, Feed probe, Supplier<Phase> then) {
        BuildSide side =
                BuildSide.of(scope.query(), sides.buildSide(), sides.build().hasHashed());
        return SharedTableJoin.join(scope, side, resident, probe, then);
    }

    /** A round that keeps next to nothing would be followed by thousands, so the rest is then split as Hybrid would. */
    private Phase nextRound(long residentRows, Supplier<Phase> then) {
        Part.Pair rest = Part.Pair.of(sides.buildSide(), buildRows[0], probeRows[0], true);
        if (residentRows * split.fanOut() * 4 <= spilledRows()) {
            return PairJoins.start(outer, List.of(rest), sides.level() + 1, then);
        }
        Scope round = outer.child();
        Sides next = new Sides(
                sides.buildSide(),
                buildRows[0].consume(round),
                probeRows[0].consume(round),
                buildRows[0].volume(),
                sides.level() + 1);
        return new BucketJoin(outer, round, next, Policy.SIMPLE, 0).splitBuild(then);
    }

    /** Bucket tuning: buckets that have come out small are joined several at a time. */
    private Phase joinBuckets(long residentRows, Supplier<Phase> then) {
        long allRows = residentRows + spilledRows();
        long target = BucketLayout.bucketTargetBytes(outer);
        boolean[] resident = build.residency();
        List<Part.Pair> pairs = new ArrayList<>();
        int group = -1;
        for (int bucket = 0; bucket < buildRows.length; bucket++) {
            Volume volume = buildRows[bucket].volume();
            if (resident[bucket]) {
                continue;
            }
            scope.count(Counter.BUCKETS_SPILLED, 1);
            if (group >= 0
                    && buildRows[group]
                                    .volume()
                                    .plus(volume)
                                    .withTable(scope.plan().table())
                            <= target) {
                buildRows[group].absorb(buildRows[bucket]);
                probeRows[group].absorb(probeRows[bucket]);
            } else {
                group = bucket;
                pairs.add(Part.Pair.of(
                        sides.buildSide(),
                        buildRows[bucket],
                        probeRows[bucket],
                        volume.rows() < UNSPLIT_SHARE * allRows));
            }
        }
        return PairJoins.start(outer, pairs, sides.level() + 1, then);
    }

    /** Under the Simple join the spilled keys are not in buckets, so a sample of them is all of them. */
    private Filtering.Keys keys(Partitions resident) {
        boolean together = policy == Policy.SIMPLE;
        return new Filtering.Keys(
                resident.totalRows() + spilledRows(),
                together ? Split.NONE : split,
                (run, count) -> PageFeed.of(run, resident, together ? resident.count() : count, false, () -> {})
                        .followedBy(
                                SpilledRows.read(run, Arrays.asList(buildRows).subList(0, count)), run));
    }

    private long spilledRows() {
        return Arrays.stream(buildRows)
                .distinct()
                .mapToLong(rows -> rows.volume().rows())
                .sum();
    }

    private SpilledRows[] newRows(Side side, boolean builds, Feed feed) {
        SpilledRows[] rows = new SpilledRows[split.fanOut()];
        RowLayout layout = scope.query().layout(side, builds);
        Arrays.setAll(
                rows,
                bucket -> policy == Policy.SIMPLE && bucket > 0
                        ? rows[0]
                        : new SpilledRows(scope, layout, scope.run().sizes().windowBytes(), feed::hasHashed));
        return rows;
    }
}
