package dev.tenon.engine.internal.operator;

import dev.tenon.engine.Goal;
import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.spill.internal.SpillStore;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What all workers of one join share while it runs: its plan, scans, outputs and spill files. Thread-safe. */
public final class JoinRuntime extends SourceRuntime {
    private final BoundJoin join;
    private final Tuning tuning;
    private final RunControl control;

    private final SpillStore spill;
    private final PerWorker<JoinOutput> outputs;

    private volatile PhysicalJoin plan;

    /** {@code writers} gives each worker the writer of the joined rows. */
    public JoinRuntime(
            TaskContext task,
            PhysicalJoin plan,
            Tuning tuning,
            SpillStore spill,
            RunControl control,
            IntFunction<Output.Writer> writers) {
        super(task, plan.join(), plan.join().limit());
        this.plan = plan;
        this.join = plan.join();
        this.tuning = tuning;
        this.spill = spill;
        this.control = control;

        boolean early = InMemoryMethod.isEarly(plan.algorithm());
        this.outputs = task.perWorker(worker -> new JoinOutput(task, join, early, limit, writers.apply(worker)));
    }

    public PhysicalJoin plan() {
        return plan;
    }

    public SpillStore spill() {
        return spill;
    }

    public Tuning tuning() {
        return tuning;
    }

    /** Opens the whole of a side. The job closes it, unless someone does so sooner. */
    public ScanOperator openScan(Side side) {
        ScanOperator scan = ScanOperator.open(task, join, side, isLive(), outputs::get);
        scans.put(side, scan);
        if (side == plan.build() && !join.preservesUnmatched(side.other())) {
            scan.reportRanges(KeyRanges.of(join, side, task));
        }
        return scan;
    }

    /** Records that rows are being spilled for that many times over. */
    public void noteLevel(int level) {
        task.metrics().raise(Counter.SPILL_LEVELS, level);
    }

    public synchronized void noteOverflow() {

        plan = plan.overflowed();
    }

    /** Buckets that are joined later may have dense keys too, and are only counted. */
    public synchronized void noteDenseKeys() {
        if (InMemoryMethod.SHARED_TABLE.equals(plan.method()) && task.metrics().get(Counter.DENSE_TABLES_BUILT) == 0) {
            plan = plan.withDenseKeys();
        }
        task.metrics().add(Counter.DENSE_TABLES_BUILT, 1);
    }

    /** Tells whether any pair has matched. Called between phases. */
    public boolean hasMatched() {
        return outputs.all().stream().anyMatch(output -> output.hasMatched);
    }

    public @Nullable ReadRatio steeredRatio() {
        return control.readRatio();
    }

    JoinOutput output(int worker) {
        return outputs.get(worker);
    }

    boolean isLive() {
        return InMemoryMethod.isEarly(plan.algorithm()) || join.options().goal() == Goal.FIRST_ROWS;
    }
}
