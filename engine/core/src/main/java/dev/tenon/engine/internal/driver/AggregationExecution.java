package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.estimate.Sampler;
import dev.tenon.engine.internal.estimate.SamplingDesign;
import dev.tenon.engine.internal.estimate.SnapshotReporter;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.SampledScan;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.scan.BlockOptions;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** Answers an aggregation once: exactly, in rounds with estimates, or with running totals where no estimate is valid. */
public final class AggregationExecution {
    private final Engine engine;
    private final ListedAggregation listed;
    private final RunControl control;
    private final EstimateOptions options;
    private final SnapshotReporter reporter;
    private final List<SampledScan> scans;
    private volatile boolean hasGuessed;

    public AggregationExecution(
            Engine engine,
            ListedAggregation listed,
            RunControl control,
            EstimateOptions options,
            Consumer<? super Snapshot> listener) {
        this.engine = engine;
        this.listed = listed;
        this.control = control;
        this.options = options;
        this.reporter = new SnapshotReporter(options, listed.groups().grouping(), listed.listing(), control, listener);
        this.scans = SampledScan.allOf(listed.groups().input());
    }

    public Snapshot exact() {
        newRun().exactly(listed);
        return reporter.last();
    }

    /** Without a seed, the sample is drawn afresh. */
    public Snapshot online(OptionalLong seed) {
        long drawn = seed.orElseGet(() -> ThreadLocalRandom.current().nextLong());
        try {
            estimate(new Sampler(options, drawn, new BlockOptions(options.maxBlocks(), this::mayGuess)));
        } catch (DataException failure) {
            if (!hasGuessed) {
                throw failure;
            }
            estimate(new Sampler(options, drawn, new BlockOptions(options.maxBlocks(), () -> false)));
        }
        return reporter.last();
    }

    private void estimate(Sampler sampler) {
        if (listed.groups().grouping().hasDistinct()) {
            newRun().withTotals(listed, SamplingDesign.NO_DISTINCT_ESTIMATES);
            return;
        }
        JoinSampling ofJoin = JoinSampling.of(engine, listed, sampler, reporter, this::newRun);
        SampledScan scan = SampledScan.choose(scans, options, engine.tuning());
        if (ofJoin != null) {
            ofJoin.run();
        } else if (scan.objection() != null) {
            newRun().withTotals(listed, scan.objection());
        } else {
            new PlanSampling(listed, scans, scan, sampler, reporter).run(this::newRun);
        }
    }

    private boolean mayGuess() {
        hasGuessed = scans.stream().allMatch(scan -> scan.source().isRepeatable());
        return hasGuessed;
    }

    private SnapshotRun newRun() {
        return new SnapshotRun(engine, control, options, reporter, scans);
    }
}
