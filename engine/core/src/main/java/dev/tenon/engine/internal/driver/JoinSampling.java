package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.estimate.Sampler;
import dev.tenon.engine.internal.estimate.SamplingDesign;
import dev.tenon.engine.internal.estimate.SamplingRounds;
import dev.tenon.engine.internal.estimate.SnapshotReporter;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.RippleOptions;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.plan.AggregateNode;
import dev.tenon.engine.internal.plan.FilterNode;
import dev.tenon.engine.internal.plan.JoinNode;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.SortNode;
import dev.tenon.engine.internal.scheduler.Phase;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Estimates an aggregation over one inner join with keys, of which it may sample both sides. */
record JoinSampling(
        Engine engine,
        ListedAggregation listed,
        BoundJoin whole,
        Sampler sampler,
        SnapshotReporter reporter,
        Supplier<SnapshotRun> runs) {

    /** Returns null unless the aggregation is over such a join, and its larger side can be sampled. */
    static @Nullable JoinSampling of(
            Engine engine,
            ListedAggregation listed,
            Sampler sampler,
            SnapshotReporter reporter,
            Supplier<SnapshotRun> runs) {
        if (joinBelow(listed.groups().input()) == null) {
            return null;
        }
        BoundJoin whole = engine.planner().planInputOf(listed.groups()).join();
        return SamplingDesign.suits(whole, sampler.options())
                ? new JoinSampling(engine, listed, whole, sampler, reporter, runs)
                : null;
    }

    /** Returns the join that gives a node's rows, if its caller named its keys. */
    static @Nullable JoinNode joinBelow(PlanNode node) {
        if (node instanceof FilterNode || node instanceof SortNode) {
            return joinBelow(node.inputs().getFirst());
        }
        return node instanceof JoinNode join && !join.keys().isEmpty() ? join : null;
    }

    void run() {
        Algorithm asked = whole.options().algorithm();
        Algorithm ripple = InMemoryMethod.isEarly(asked) ? asked : Algorithm.PR_JOIN;
        SamplingDesign design = SamplingDesign.of(whole, sampler.options(), engine.tuning());
        if (design.samplesBoth()) {
            if (runsInRounds(design, ripple, rounds -> rounds.throughRipples(asked == Algorithm.AUTO))) {
                return;
            }
            design = design.readingSmallerWhole();
        }
        // Only inputs that can be read again may be tried in a table first.
        boolean triesTable = !InMemoryMethod.isEarly(asked)
                && whole.input(design.larger().other()).source().canBeCut()
                && !design.vouched();
        if (!(triesTable && runsInRounds(design, Algorithm.SHARED_TABLE, SamplingRounds::throughTable))) {
            runsInRounds(design, ripple, rounds -> rounds.throughRipples(false));
        }
    }

    /** Returns false if the rounds gave way to another plan. */
    private boolean runsInRounds(SamplingDesign design, Algorithm algorithm, Function<SamplingRounds, Phase> first) {
        // The rounds say when partitions are joined.
        RippleOptions ripple = whole.options().ripple().withPartitionCondition((_, _, _) -> false);
        JoinOptions sampling = whole.options()
                .withAlgorithm(algorithm)
                .withBuildSide(design.larger().other())
                .withRipple(design.samplesBoth() ? ripple : ripple.withReadRatios(List.of(new ReadRatio(1, 0))));
        AggregateNode groups = listed.groups()
                .sampled(
                        withOptions(listed.groups().input(), sampling),
                        design.sampled().stream()
                                .<Expr>map(Expr.Input::sampleGroup)
                                .toList());
        SnapshotRun run = runs.get();
        return run.ofJoin(
                listed.withGroups(groups),
                (context, end) ->
                        first.apply(new SamplingRounds(context, design, sampler, reporter, end, run::giveWay)));
    }

    private static PlanNode withOptions(PlanNode node, JoinOptions options) {
        return node instanceof JoinNode join
                ? join.withOptions(options)
                : node.withInputs(List.of(withOptions(node.inputs().getFirst(), options)));
    }
}
