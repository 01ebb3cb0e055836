package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;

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
    private static final long PROBE_ROWS_PER_BUILD_ROW = 4;

    private static final long SMALLEST_ROUND_BYTES = 32 << 20;

    private final Execution execution;
    private final Run run;
    private final Partitions buildRows;
    private final BuildSide build;
    private final ScanFeed probe;
    private final RowLayout probeLayout;
    private final PerWorker<PairJoiner> joiners;
    private final long roundBytes;

    private PartitionedJoin(Execution execution, BuildSide build, Partitions buildRows, ScanFeed probe) {
        this.execution = execution;
        this.run = execution.run();
        this.build = build;
        this.buildRows = buildRows;
        this.probe = probe;
        this.probeLayout = execution.query().layout(build.side().other(), false);
        this.joiners = run.perWorker(worker -> new PairJoiner(execution, worker, build, buildRows, probeLayout));
        this.roundBytes =
                execution.tuning().roundBytes() > 0 ? execution.tuning().roundBytes() : affordableRoundBytes();
    }

    static Phase start(Execution execution, ScanFeed build, ScanFeed probe) {
        Run run = execution.run();
        Plan plan = execution.plan();
        RowLayout layout = plan.query().layout(plan.build(), true);
        return new Partitioning(run, run.workspace(), build, layout, "build", Long.MAX_VALUE).partition(plan, rows -> {
            build.close();
            BuildSide side = new BuildSide(
                    plan.build(), layout, plan.query().input(plan.build()).carried(), build.hasHashed());
            return new PartitionedJoin(execution, side, rows, probe).round();
        });
    }

    private Phase round() {
        run.metrics().add(Counter.PROBE_ROUNDS, 1);
        Partitioning partitioning = new Partitioning(run, run.workspace(), probe, probeLayout, "probe", roundBytes);
        return partitioning.partition(execution.plan(), probeRows -> {
            PartitionQueue queue =
                    new PartitionQueue(probeRows.rewind(), run.sizes().workers());
            return new Phase("join partitions", worker -> joiners.get(worker).begin(probeRows, queue), () -> {
                probeRows.close();
                return partitioning.stoppedEarly()
                        ? round()
                        : KeptRows.emit(execution, build.side(), buildRows, () -> Phase.END);
            });
        });
    }

    private long affordableRoundBytes() {
        long rows = 0;
        long mostRows = 0;
        for (int partition = 0; partition < buildRows.count(); partition++) {
            rows += buildRows.rows(partition);
            mostRows = Math.max(mostRows, buildRows.rows(partition));
        }
        long wanted = Math.max(
                SMALLEST_ROUND_BYTES,
                PROBE_ROWS_PER_BUILD_ROW * Math.max(buildRows.heldBytes(), rows * probeLayout.fixedBytes()));
        long spare = run.workspace().budget().available()
                - PairJoiner.mostTableBytes(mostRows)
                - 3 * run.sizes().slabBytes() * run.sizes().workers();
        // A further pass holds its input and its output at once.
        long affordable = spare / 2 / Math.min(execution.plan().passes(), 2);
        // Rounds much smaller than the build side would take longer than anyone waits; failing is kinder.
        return Math.max(Math.min(wanted, affordable), buildRows.heldBytes() / 16 + 1);
    }
}
