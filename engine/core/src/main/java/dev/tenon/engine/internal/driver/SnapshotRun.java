package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.estimate.PackedGroups;
import dev.tenon.engine.internal.estimate.SamplingDesign;
import dev.tenon.engine.internal.estimate.SharesRead;
import dev.tenon.engine.internal.estimate.SnapshotReporter;
import dev.tenon.engine.internal.estimate.Ticker;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.ScanRuntime;
import dev.tenon.engine.internal.operator.SourceRuntime;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.SampledScan;
import dev.tenon.memory.internal.scan.Output;
import java.io.Writer;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of an aggregation's plan. It leaves the last snapshot with the reporter, unless it gives way to another run. */
final class SnapshotRun {
    private final Engine engine;
    private final RunControl control;
    private final EstimateOptions options;
    private final SnapshotReporter reporter;
    private final List<SampledScan> scans;
    private volatile @Nullable QueryExecution execution;
    private volatile boolean gaveWay;
    private @Nullable String objection;

    SnapshotRun(
            Engine engine,
            RunControl control,
            EstimateOptions options,
            SnapshotReporter reporter,
            List<SampledScan> scans) {
        this.engine = engine;
        this.control = control;
        this.options = options;
        this.reporter = reporter;
        this.scans = scans;
    }

    void exactly(ListedAggregation listed) {
        run(
                listed,
                engine.admit(listed.plan(reporter::follow), control, Delivery.STREAMED),
                _ -> {},
                JoinDispatcher::start);
    }

    void withTotals(ListedAggregation listed, String reason) {
        objection = reason;
        boolean isFluent = JoinSampling.joinBelow(listed.groups().input()) != null;
        run(listed, isFluent ? asWritten(listed) : optimized(listed), this::watch, JoinDispatcher::start);
    }

    /** Runs a join whose phases draw the sample. Returns false if it gave way. */
    boolean ofJoin(ListedAggregation sampled, QueryExecution.JoinPhases phases) {
        reporter.regroup(sampled.groups().grouping());
        run(sampled, asWritten(sampled), this::watch, phases);
        return !gaveWay;
    }

    /** Runs a plan whose source draws the sample. Returns false if it gave way. */
    boolean ofPlan(ListedAggregation sampled, Runnable afterJoins) {
        reporter.regroup(sampled.groups().grouping());
        QueryExecution admitted = optimized(sampled);
        admitted.afterSource(afterJoins);
        run(sampled, admitted, this::watch, JoinDispatcher::start);
        return !gaveWay;
    }

    /** It does not while the runs before the last one go on. */
    boolean streamsSample() {
        QueryExecution last = execution;
        return last != null && last.streamsSample();
    }

    boolean wasStopped() {
        return runtime().wasStopped();
    }

    void stop() {
        runtime().stop();
    }

    void giveWay() {
        gaveWay = true;
        stop();
    }

    private SourceRuntime runtime() {
        return requireNonNull(execution).runtime();
    }

    private QueryExecution optimized(ListedAggregation listed) {
        return engine.admit(listed.plan(reporter::follow), control, Delivery.STREAMED, this::stopInTime);
    }

    /** Snapshots tell of a join's inputs as they were written. */
    private QueryExecution asWritten(ListedAggregation listed) {
        return engine.admit(
                engine.planner().plan(listed.plan(reporter::follow)).controlledBy(control), Delivery.STREAMED);
    }

    private void run(
            ListedAggregation listed,
            QueryExecution admitted,
            Consumer<QueryExecution> starting,
            QueryExecution.JoinPhases phases) {
        execution = admitted;
        admitted.start(
                task -> {
                    starting.accept(admitted);
                    return new Conclusion(
                            new PackedGroups(listed.listing(), listed.spellsNumbers(), engine.spillSpace()));
                },
                phases);
        engine.finish(admitted.job());
    }

    private void watch(QueryExecution last) {
        stopInTime(last);
        if (objection != null) {
            Ticker.start(last.job(), reporter::timeLeft, this::reportTotals);
        }
    }

    /** Once an earlier run has been stopped, its rows are incomplete. So the later ones stop before they read any. */
    private void stopInTime(QueryExecution run) {
        if (options.until().time() != null) {
            Runnable check = () -> {
                if (!reporter.timeLeft().isPositive()) {
                    run.runtime().stop();
                }
            };
            check.run();
            Ticker.start(run.job(), reporter::timeLeft, check);
        }
    }

    private void reportTotals() {
        SourceRuntime source = runtime();
        double quota = options.until().share();
        if (quota < 1 && source.shareRead(SamplingDesign.larger(BySide.of(source::sourceOf))) >= quota) {
            source.stop();
        } else if (objection != null && !control.isPaused() && reporter.isDue()) {
            reporter.runningTotals(readSoFar(), objection);
        }
    }

    private SharesRead readSoFar() {
        SourceRuntime source = runtime();
        SharesRead both = SharesRead.of(BySide.of(side -> source.sourceOf(side).name()), BySide.of(source::shareRead));
        return source instanceof ScanRuntime
                ? new SharesRead(both.sides(), both.inputs().subList(0, 1))
                : both;
    }

    /** Takes the exact groups, which come in order from one worker, and makes the last snapshot. */
    private final class Conclusion implements Output {
        private final PackedGroups exact;
        private boolean completed;

        Conclusion(PackedGroups exact) {
            this.exact = exact;
        }

        @Override
        public Writer writer(int worker) {
            return exact;
        }

        @Override
        public void commit() {
            completed = !wasStopped();
            if (completed) {
                reporter.completed(
                        new SharesRead(
                                BySide.of(_ -> 1.0),
                                scans.stream()
                                        .map(scan ->
                                                new Snapshot.Input(scan.source().name(), 1))
                                        .toList()),
                        exact);
            } else if (!gaveWay) {
                reporter.stopped(readSoFar(), objection);
            }
        }

        @Override
        public void close() {
            if (!completed) {
                exact.discard();
            }
        }
    }
}
