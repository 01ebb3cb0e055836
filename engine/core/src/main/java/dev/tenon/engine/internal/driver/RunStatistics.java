package dev.tenon.engine.internal.driver;

import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinRuntime;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.ScanOperator;
import dev.tenon.engine.internal.operator.SourceRuntime;
import dev.tenon.engine.internal.plan.ExplainedPlan;
import dev.tenon.engine.internal.plan.OperatorProfile;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.plan.PlanPrinter;
import dev.tenon.engine.internal.scheduler.WorkerTimes;
import dev.tenon.spill.internal.SpillStore;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** A run as its monitor sees it. Thread-safe. */
public final class RunStatistics implements JoinStatistics, RunControl.Run {
    /** How far a run had come when its source, or a stage, ended. */
    private record Mark(Duration elapsed, long peakBytes, long spilledBytes) {}

    /** What came before a query's last run: planning, and the runs that it made. */
    record Earlier(Duration time, List<RunStatistics> runs, List<String> warnings) {
        static final Earlier NONE = new Earlier(Duration.ZERO, List.of(), List.of());
    }

    private final Earlier earlier;
    private final Pipeline pipeline;
    private final TaskContext task;
    private final SpillStore spill;
    private final Supplier<SourceRuntime> runtime;
    private final Metrics metrics;
    /** The rows that have gone into each stage, and then those that have been delivered. */
    private final List<LongAdder> rowsInto;

    private final List<Mark> marks = new CopyOnWriteArrayList<>();
    private double progress;

    RunStatistics(
            Pipeline pipeline, TaskContext task, SpillStore spill, Supplier<SourceRuntime> runtime, Earlier earlier) {
        this.earlier = earlier;
        this.pipeline = pipeline;
        this.task = task;
        this.spill = spill;
        this.runtime = runtime;
        this.metrics = task.metrics();
        earlier.warnings.forEach(metrics::warn);
        earlier.runs.forEach(run -> run.warnings().forEach(metrics::warn));
        this.rowsInto = Stream.generate(LongAdder::new)
                .limit(pipeline.stages().size() + 1L)
                .toList();
    }

    void countInto(int stage, int rows) {
        rowsInto.get(stage).add(rows);
        if (stage == pipeline.countedStage()) {
            metrics.addRowsOut(rows);
        }
    }

    /** Follows the source, and then each stage. */
    void endStep() {
        marks.add(now());
    }

    @Override
    public JoinStatistics statistics() {
        return this;
    }

    @Override
    public void stop() {
        runtime.get().stop();
    }

    @Override
    public void wake() {
        task.job().wake();
    }

    @Override
    public void cancel() {
        task.job().cancel();
    }

    /** Weighs the inputs by their rows. A run that spills is half done when it has read them. It never goes back. */
    @Override
    public synchronized double progress() {
        if (task.job().hasCompleted() && !runtime.get().wasStopped()) {
            return 1;
        }
        double read = 0;
        double total = 1;
        for (BoundJoin.Input input : pipeline.source().inputs()) {
            if (input.side() == Side.LEFT || pipeline.join().prepared() == null) {
                long rows = Math.max(input.source().estimatedRows(), 0);
                read += (double) rows * runtime.get().shareRead(input.side());
                total += (double) rows;
            }
        }
        double readBack =
                spill.bytesWritten() == 0 ? 1 : Math.min(1, (double) spill.bytesRead() / (double) spill.bytesWritten());
        progress = Math.max(progress, 0.99 * read / total * (1 + readBack) / 2);
        return progress;
    }

    @Override
    public JoinPlan plan() {
        return new ExplainedPlan(
                pipeline.tree(),
                runtime.get() instanceof JoinRuntime join ? join.plan() : null,
                task.memoryPlan().workers(),
                profile());
    }

    /** Returns what the last operator has done so far, and through it all others. */
    public OperatorProfile profile() {
        List<OperatorProfile> inputs =
                pipeline.source().inputs().stream().map(this::profileOf).toList();
        OperatorProfile profile = runtime.get() instanceof JoinRuntime join
                ? profileOf(
                        0,
                        PlanPrinter.describe(join.plan()),
                        pipeline.sourceNode().estimatedRows(),
                        inputs)
                : inputs.getFirst();
        for (int stage = 0; stage < pipeline.stages().size(); stage++) {
            profile = profileOf(stage + 1, pipeline.stages().get(stage).name(), -1, List.of(profile));
        }
        return profile;
    }

    @Override
    public long rowsOut() {
        return metrics.get(Counter.ROWS_OUT);
    }

    @Override
    public Optional<Duration> firstRow() {
        return metrics.firstRow().map(earlier.time::plus);
    }

    @Override
    public Duration elapsed() {
        return earlier.time.plus(task.job().timer().elapsed());
    }

    @Override
    public long peakMemoryBytes() {
        return earlier.runs.stream()
                .mapToLong(RunStatistics::peakMemoryBytes)
                .reduce(task.memory().budget().peak(), Math::max);
    }

    @Override
    public long spillBytesWritten() {
        return withOthers(run -> run.spill.bytesWritten());
    }

    @Override
    public long spillBytesRead() {
        return withOthers(run -> run.spill.bytesRead());
    }

    @Override
    public Map<String, Duration> phases() {
        return task.job().timer().phases();
    }

    @Override
    public Map<String, Long> counters() {
        Map<String, Long> counters = new LinkedHashMap<>();
        for (Counter counter : Counter.values()) {
            counters.put(
                    counter.name().toLowerCase(Locale.ROOT),
                    counter == Counter.PARQUET_BYTES_READ
                            ? withOthers(run -> run.metrics.get(counter))
                            : metrics.get(counter));
        }
        WorkerTimes times = workerTimes();
        counters.put("shared_phases_ns", times.wallNs());
        counters.put("workers_busy_ns", times.busyNs());
        counters.put("workers_balanced_ns", times.balancedNs());
        return Collections.unmodifiableMap(counters);
    }

    @Override
    public List<String> warnings() {
        return metrics.warnings();
    }

    /** Adds up this run and those before it. A nested run's steps are part of this one's. */
    private WorkerTimes workerTimes() {
        return earlier.runs.stream()
                .map(RunStatistics::workerTimes)
                .reduce(task.job().timer().workerTimes(), WorkerTimes::plus);
    }

    /** Adds up a figure of this run, of those before it, and of those that feed it. */
    private long withOthers(ToLongFunction<RunStatistics> figure) {
        Stream<RunStatistics> feeding = pipeline.source().inputs().stream()
                .flatMap(input -> input.source() instanceof SubplanSource subplan
                        ? subplan.statistics().stream()
                        : Stream.empty());
        return figure.applyAsLong(this)
                + Stream.concat(earlier.runs.stream(), feeding)
                        .mapToLong(run -> run.withOthers(figure))
                        .sum();
    }

    private Mark now() {
        return new Mark(task.job().timer().elapsed(), task.memory().budget().peak(), spill.bytesWritten());
    }

    private OperatorProfile profileOf(int step, String operator, long expectedRows, List<OperatorProfile> inputs) {
        Mark end = step < marks.size() ? marks.get(step) : now();
        return new OperatorProfile(
                operator, expectedRows, rowsInto.get(step).sum(), end.elapsed, end.peakBytes, end.spilledBytes, inputs);
    }

    private OperatorProfile profileOf(BoundJoin.Input input) {
        ScanOperator.Totals scanned = runtime.get().scanned(input.side());
        List<OperatorProfile> below = input.source() instanceof OperatorProfile.Profiled own
                ? own.profile().stream().toList()
                : List.of();
        if (input.source() instanceof SubplanSource && input.filters().isEmpty() && !below.isEmpty()) {
            return below.getFirst();
        }
        return new OperatorProfile(
                PlanPrinter.describe(input), input.expectedRows(), scanned.rows(), scanned.time(), 0, 0, below);
    }
}
