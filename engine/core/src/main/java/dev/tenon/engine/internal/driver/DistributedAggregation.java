package dev.tenon.engine.internal.driver;

import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.bind.AggregationBinder;
import dev.tenon.engine.internal.bind.AggregationSpec;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.bind.NameResolver;
import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.estimate.Listing;
import dev.tenon.engine.internal.estimate.SampleSize;
import dev.tenon.engine.internal.estimate.SamplingDesign;
import dev.tenon.engine.internal.estimate.SharesRead;
import dev.tenon.engine.internal.estimate.SnapshotReporter;
import dev.tenon.engine.internal.estimate.StoppingRule;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.aggregate.RunningGroups;
import dev.tenon.engine.internal.operator.aggregate.SerializedGroups;
import dev.tenon.engine.internal.plan.AggregateNode;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.plan.Planner;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * An aggregation whose joins run on other machines. One side is sampled in rounds of blocks, and each round meets the
 * whole of the other. Every machine makes one of these from the same description: the coordinator draws and reports,
 * and the others join.
 */
public final class DistributedAggregation {
    /** A round costs the start of a job and a pass over the other side, so rounds are few. */
    private static final double GROWTH = 0.5;

    private final EstimateOptions options;
    private final Side sampled;
    private final Listing listing;
    private final Grouping grouping;
    private final Pipeline pipeline;
    private final List<List<Expr>> keys;

    public DistributedAggregation(JoinSpec join, AggregationSpec aggregationSpec, Side sampled) {
        if (!join.semantics().equals(JoinSemantics.INNER)
                || join.result().limit() != Long.MAX_VALUE
                || join.result().distinct()) {
            throw new InvalidJoinException(
                    "only an inner join without a limit or distinct can be sampled on a cluster");
        }
        ListedAggregation listed = AggregationBinder.of(join, aggregationSpec).listed();
        AggregateNode groups =
                listed.groups().sampled(listed.groups().input(), List.of(Expr.Input.sampleGroup(sampled)));
        if (groups.grouping().hasDistinct()) {
            throw new InvalidJoinException(SamplingDesign.NO_DISTINCT_ESTIMATES);
        }
        this.options = aggregationSpec.estimates();
        this.sampled = sampled;
        this.keys = new NameResolver(join).keys();
        this.listing = new Listing(listed.listing().keys(), listed.listing().values(), List.of());
        this.grouping = groups.grouping();
        this.pipeline = Planner.ofScans().planInputOf(groups);
    }

    /** Returns each key as its left and its right value, before they are brought to one type. */
    public List<List<Expr>> keys() {
        return keys;
    }

    public Pipeline pipeline() {
        return pipeline;
    }

    /** Runs one machine's join. */
    public SerializedGroups aggregate(Engine engine) {
        SerializedGroups gathered = new SerializedGroups();
        engine.run(
                pipeline,
                listing.keys().isEmpty() ? Delivery.STREAMED : Delivery.HELD,
                task -> RunningGroups.collect(task, grouping, _ -> true, groups -> gathered.addAll(groups.gather())));
        return gathered;
    }

    /** Runs rounds over that many blocks, a multiple of {@link BlockPermutation#GROUPS}, and returns the last snapshot. */
    public Snapshot coordinate(long blocks, ClusterAggregation.Round round, Consumer<? super Snapshot> listener) {
        SnapshotReporter reporter = new SnapshotReporter(options, grouping, listing, RunControl.NONE, listener);
        SerializedGroups groups = reporter.follow(new SerializedGroups());
        long quota = BlockPermutation.evenCount((long) Math.ceil(options.until().share() * (double) blocks));
        // Splits are large and few, and all of them may be no more than one machine would wait for.
        StoppingRule rule = new StoppingRule(Math.min(StoppingRule.USUAL_MIN_BLOCKS, blocks / 4));
        long taken = 0;

        while (taken < quota) {
            long upTo = Math.min(quota, taken + BlockPermutation.evenCount((long) (GROWTH * (double) taken)));
            BlockPermutation permutation =
                    new BlockPermutation(blocks, pipeline.join().seed(), taken, upTo);
            Map<Long, Integer> drawn = new HashMap<>();
            for (long position = taken; position < upTo; position++) {
                drawn.put(permutation.blockAt(position), permutation.groupAt(position));
            }
            Optional<List<ClusterAggregation.Partial>> parts = round.run(drawn, reporter.timeLeft());
            if (parts.isEmpty()) {
                break;
            }
            parts.get().forEach(part -> groups.addAll((SerializedGroups) part));
            taken = upTo;
            if (taken < blocks) {

                double share = (double) taken / (double) blocks;
                boolean withinError = reporter.estimate(
                                read(side -> side == sampled ? share : 1), new SampleSize(share, 1, taken))
                        .isWithinError();
                quota = rule.isMet(withinError, taken) ? taken : quota;
            }
        }
        if (taken == blocks) {
            reporter.completed(read(_ -> 1.0), groups);
        } else {
            reporter.stopped(read(_ -> 0.0), null);
        }
        return reporter.last();
    }

    private SharesRead read(Function<Side, Double> shares) {
        return SharesRead.of(
                BySide.of(side -> pipeline.join().input(side).source().name()), BySide.of(shares));
    }
}
