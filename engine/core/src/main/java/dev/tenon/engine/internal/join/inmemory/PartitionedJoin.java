package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.JoinInputs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.PartitionQueue;
import dev.tenon.engine.internal.partition.RadixSplit;
import dev.tenon.engine.internal.partition.StoredRowReader;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinHashTable;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The three joins that partition: both sides are split by the same hash, and each pair of partitions is joined through
 * a table that fits a core's own cache. They differ only in their {@link PartitionPhases}.
 *
 * <pre>
 * partition the build side
 * repeat: partition the next part of the probe side, then join every pair of partitions
 * emit the build rows that the join type keeps
 * </pre>
 *
 * Rounds bound the memory for probe rows, and reuse it. Each round builds the small tables anew, which costs about as
 * much as fetching kept ones from memory would.
 */
final class PartitionedJoin {
    /** With this many probe rows for each build row, building the tables again is a small part of a round. */
    private static final long PROBE_ROWS_PER_BUILD_ROW = 4;

    private static final long MIN_ROUND_BYTES = 32 << 20;

    private final OperatorContext context;
    private final InMemoryMethod method;
    private final Partitions buildRows;
    private final Side buildSide;
    private final KeyedRowSource probe;
    private final RowLayout probeLayout;
    private final PerWorker<PartitionPairJoiner> joiners;
    private final long roundBytes;

    private PartitionedJoin(
            OperatorContext context,
            InMemoryMethod method,
            BuildSide build,
            Partitions buildRows,
            KeyedRowSource probe) {
        this.context = context;
        this.method = method;
        this.buildSide = build.side();
        this.buildRows = buildRows;
        this.probe = probe;
        this.probeLayout = context.join().layout(buildSide.other(), false);
        OperatorMemory free = context.memory().minus(tableBytes(context, buildRows));
        DataSize built = PartitionPhases.sizeOf(buildRows);
        long wanted = context.runtime().tuning().roundBytes() > 0
                ? context.runtime().tuning().roundBytes()
                : Math.max(
                        MIN_ROUND_BYTES,
                        PROBE_ROWS_PER_BUILD_ROW * Math.max(built.bytes(), built.rows() * probeLayout.fixedBytes()));
        this.roundBytes = free.reserveUpTo(wanted * copies(method)) / copies(method);
        OperatorMemory forThieves = free.minus(roundBytes * copies(method)).share(context.workers());
        this.joiners = context.task()
                .perWorker(
                        worker -> new PartitionPairJoiner(context, worker, build, buildRows, probeLayout, forThieves));
    }

    /** Tells whether the memory holds a reasonably large round of probe rows and the tables, which skew can make large. */
    static boolean fits(OperatorContext context, Partitions buildRows, InMemoryMethod method) {
        long bytes = PartitionPhases.sizeOf(buildRows).bytes();
        return context.memory().tryReserve(bytes + tableBytes(context, buildRows) + bytes / 4 * copies(method));
    }

    static Phase start(
            OperatorContext context,
            InMemoryMethod method,
            BuildSide build,
            Partitions rows,
            JoinInputs inputs,
            Supplier<Phase> then) {
        OperatorContext free = context.minus(PartitionPhases.sizeOf(rows).bytes());
        RuntimeFilter.Keys keys = new RuntimeFilter.Keys(
                rows.totalRows(),
                new RadixSplit(Seeds.PARTITION.of(context.join().seed()), 0, method.bits()),
                (task, count) -> StoredRowReader.of(task, rows, count, false, () -> {}));
        long filterBytes = RuntimeFilter.bytesFor(free, inputs, keys.rows());
        return RuntimeFilter.apply(
                free,
                inputs,
                keys,
                filterBytes,
                probe -> new PartitionedJoin(free.minus(filterBytes), method, build, rows, probe).round(then));
    }

    private Phase round(Supplier<Phase> then) {
        context.count(Counter.PROBE_ROUNDS, 1);
        PartitionPhases partitioning =
                new PartitionPhases(context.task(), probe, probeLayout, "probe", stored -> stored.bytes() < roundBytes);
        return partitioning.partition(method, context.join().seed(), probeRows -> {
            PartitionQueue queue = new PartitionQueue(probeRows.rewind(), probeRows.count(), context.workers());
            return new Phase("join partitions", worker -> joiners.get(worker).begin(probeRows, queue), () -> {
                probeRows.close();
                return partitioning.stoppedEarly()
                        ? round(then)
                        : BuildRowScan.emit(context, buildSide, buildRows, then);
            });
        });
    }

    /** A further pass holds its input and its output at once. */
    private static int copies(InMemoryMethod method) {
        return Math.min(method.passBits().size(), 2);
    }

    /** Each worker keeps the memory of the largest table that it has built. */
    private static long tableBytes(OperatorContext context, Partitions buildRows) {
        long[] rows = new long[buildRows.count()];
        Arrays.setAll(rows, buildRows::rows);
        Arrays.sort(rows);
        return Arrays.stream(rows)
                        .skip(Math.max(0, rows.length - context.workers()))
                        .sum()
                * JoinHashTable.maxBytesPerRow(context.plan().table());
    }
}
