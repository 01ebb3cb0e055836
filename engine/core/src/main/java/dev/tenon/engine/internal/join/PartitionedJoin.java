package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordTable;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The three joins that partition: both sides are split by the same hash, and each pair of partitions is joined through
 * a table that fits a core's own cache. They differ only in their {@link Partitioning}.
 *
 * <pre>
 * partition the build side
 * repeat: partition the next stretch of the probe side, then join every pair of partitions
 * emit the build rows that the join type keeps
 * </pre>
 *
 * Rounds bound the memory for probe rows, and reuse it. Each round builds the small tables anew, which costs about as
 * much as fetching kept ones from memory would.
 */
final class PartitionedJoin {
    /** With this many probe rows for each build row, building the tables again is a small part of a round. */
    private static final long PROBE_ROWS_PER_BUILD_ROW = 6;

    private static final long SMALLEST_ROUND_BYTES = 32 << 20;

    private final Scope scope;
    private final Method method;
    private final Partitions buildRows;
    private final Side buildSide;
    private final Feed probe;
    private final RowLayout probeLayout;
    private final PerWorker<PairJoiner> joiners;
    private final long roundBytes;

    private PartitionedJoin(Scope scope, Method method, BuildSide build, Partitions buildRows, Feed probe) {
        this.scope = scope;
        this.method = method;
        this.buildSide = build.side();
        this.buildRows = buildRows;
        this.probe = probe;
        this.probeLayout = scope.query().layout(buildSide.other(), false);
        Room free = scope.room().beside(tableBytes(scope, buildRows));
        Volume built = Partitioning.volumeOf(buildRows);
        long wanted = scope.execution().tuning().roundBytes() > 0
                ? scope.execution().tuning().roundBytes()
                : Math.max(
                        SMALLEST_ROUND_BYTES,
                        PROBE_ROWS_PER_BUILD_ROW * Math.max(built.bytes(), built.rows() * probeLayout.fixedBytes()));
        this.roundBytes = free.take(wanted * copies(method)) / copies(method);
        Room forThieves = free.beside(roundBytes * copies(method)).share(scope.workers());
        this.joiners = scope.run()
                .perWorker(worker -> new PairJoiner(scope, worker, build, buildRows, probeLayout, forThieves));
    }

    /** Tells whether the room holds a fair round of probe rows and the tables, which skew can make large. */
    static boolean fits(Scope scope, Partitions buildRows, Method method) {
        long bytes = Partitioning.volumeOf(buildRows).bytes();
        return scope.room().holds(bytes + tableBytes(scope, buildRows) + bytes / 4 * copies(method));
    }

    static Phase start(
            Scope scope, Method method, BuildSide build, Partitions rows, Sides sides, Supplier<Phase> then) {
        Scope free = scope.beside(Partitioning.volumeOf(rows).bytes());
        Filtering.Keys keys = new Filtering.Keys(
                rows.totalRows(),
                new Split(Seeds.PARTITION.of(scope.query().seed()), 0, method.bits()),
                (run, count) -> PageFeed.of(run, rows, count, false, () -> {}));
        long filterBytes = Filtering.bytesFor(free, sides, keys.rows());
        return Filtering.apply(
                free,
                sides,
                keys,
                filterBytes,
                probe -> new PartitionedJoin(free.beside(filterBytes), method, build, rows, probe).round(then));
    }

    private Phase round(Supplier<Phase> then) {
        scope.count(Counter.PROBE_ROUNDS, 1);
        Partitioning partitioning =
                new Partitioning(scope.run(), probe, probeLayout, "probe", stored -> stored.bytes() < roundBytes);
        return partitioning.partition(method, scope.query().seed(), probeRows -> {
            PartitionQueue queue = new PartitionQueue(probeRows.rewind(), probeRows.count(), scope.workers());
            return new Phase("join partitions", worker -> joiners.get(worker).begin(probeRows, queue), () -> {
                probeRows.close();
                return partitioning.stoppedEarly() ? round(then) : KeptRows.emit(scope, buildSide, buildRows, then);
            });
        });
    }

    /** A further pass holds its input and its output at once. */
    private static int copies(Method method) {
        return Math.min(method.passBits().size(), 2);
    }

    /** Each worker keeps the memory of the largest table that it has built. */
    private static long tableBytes(Scope scope, Partitions buildRows) {
        long[] rows = new long[buildRows.count()];
        Arrays.setAll(rows, buildRows::rows);
        Arrays.sort(rows);
        return Arrays.stream(rows)
                        .skip(Math.max(0, rows.length - scope.workers()))
                        .sum()
                * WordTable.mostBytesPerRow(scope.plan().table());
    }
}
