package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.estimate.SampleSize;
import dev.tenon.engine.internal.estimate.SampledSource;
import dev.tenon.engine.internal.estimate.Sampler;
import dev.tenon.engine.internal.estimate.SharesRead;
import dev.tenon.engine.internal.estimate.SnapshotReporter;
import dev.tenon.engine.internal.estimate.StoppingRule;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.SampledScan;
import java.util.List;
import java.util.function.Supplier;

/**
 * Estimates an aggregation over any plan, by sampling one scan and reading the others whole. Usually one run does, whose
 * joins stream the sample. If one of them spills, each snapshot takes a run of its own, over a larger sample than the last.
 */
final class PlanSampling {
    /** Each of those runs reads this many times as much as the last, so all but the final one add a third at most. */
    private static final int GROWTH = 4;

    private static final double MIN_FIRST_SHARE = 1.0 / 64;

    private final ListedAggregation listed;
    private final List<SampledScan> scans;
    private final SampledScan chosen;
    private final Sampler sampler;
    private final SnapshotReporter reporter;
    private final StoppingRule rule = new StoppingRule(StoppingRule.USUAL_MIN_BLOCKS);

    PlanSampling(
            ListedAggregation listed,
            List<SampledScan> scans,
            SampledScan chosen,
            Sampler sampler,
            SnapshotReporter reporter) {
        this.listed = listed;
        this.scans = scans;
        this.chosen = chosen;
        this.sampler = sampler;
        this.reporter = reporter;
    }

    void run(Supplier<SnapshotRun> runs) {
        double share = firstShare();
        while (!ends(runs.get(), share)) {
            share = share * GROWTH > 1.0 / GROWTH ? 1 : share * GROWTH;
        }
    }

    /** A run pays for all other inputs, so a much smaller sample would come no sooner. */
    private double firstShare() {
        if (!scans.stream().allMatch(scan -> scan.source().isRepeatable())
                || !chosen.source().canBeCut()) {
            return 1;
        }
        double sampled = (double) Math.max(1, chosen.source().estimatedRows());
        double others = scans.stream()
                        .mapToDouble(scan -> (double) scan.source().estimatedRows())
                        .sum()
                - sampled;
        return Math.clamp(others / sampled / GROWTH, MIN_FIRST_SHARE, 1.0 / GROWTH);
    }

    /** Returns false if the run gave way to a larger one. */
    private boolean ends(SnapshotRun run, double storedShare) {
        SampledSource source = new SampledSource(
                chosen.source(),
                SampledScan.withGroup(chosen.source().schema()),
                sampler,
                storedShare,
                new SampledSource.Run() {
                    @Override
                    public boolean streamsSample() {
                        return run.streamsSample();
                    }

                    @Override
                    public boolean endRound(SampleSize sample, boolean atQuota) {
                        if (isEnough(sample, atQuota)) {
                            run.stop();
                        }
                        return !run.wasStopped();
                    }
                });
        SampledScan.WithGroup rows = chosen.rewrite().apply(source);
        return run.ofPlan(listed.withGroups(listed.groups().sampled(rows.node(), List.of(rows.group()))), () -> {
            if (!run.wasStopped() && source.endShortRun()) {
                run.giveWay();
            }
        });
    }

    /** Takes a snapshot if one is due, and tells whether a rule says to stop. */
    @SuppressWarnings("ReferenceEquality")
    private boolean isEnough(SampleSize sample, boolean atQuota) {
        if (!atQuota && !reporter.wants(sample)) {
            return false;
        }
        SharesRead read = new SharesRead(
                BySide.of(side -> side == chosen.side() ? sample.f() : 1),
                scans.stream()
                        .map(scan -> new Snapshot.Input(scan.source().name(), scan == chosen ? sample.f() : 1))
                        .toList());
        return rule.isMet(reporter.estimate(read, sample).isWithinError(), sample.blocks()) || atQuota;
    }
}
