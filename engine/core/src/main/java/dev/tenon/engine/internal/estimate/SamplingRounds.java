package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.inmemory.SharedTable;
import dev.tenon.engine.internal.join.inmemory.SharedTableJoin;
import dev.tenon.engine.internal.join.ripple.RippleJoin;
import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Runs a join in rounds. After each, every block read of one side has met every block read of the other, so the cells
 * are those of a whole random sample, and a snapshot is taken.
 *
 * <p>A smaller side that is read whole and fits in memory gets a shared table, which the sample only probes. Otherwise
 * the rounds feed a ripple join, and once that has spilled, each round ends with a ripple over every partition.
 * Either plan may give way to the other, which then starts from the first block.
 */
public final class SamplingRounds {

    /** By this share of the smaller side, a ripple join has cost about what the whole run through a table would. */
    private static final double SHARE_WORTH_A_TABLE = 0.2;

    private final OperatorContext context;
    private final SamplingDesign design;
    private final Sampler sampler;
    private final SnapshotReporter reporter;
    private final Side smallerSide;
    private final Sampling larger;
    private final @Nullable Sampling smaller;
    private final RoundSchedule schedule;
    private final Supplier<Phase> end;
    private final Runnable giveWay;
    private boolean mayGiveWay;
    private SnapshotReporter.Verdict verdict = SnapshotReporter.Verdict.NONE;
    private final StoppingRule stoppingRule = new StoppingRule(StoppingRule.USUAL_MIN_BLOCKS);

    public SamplingRounds(
            OperatorContext context,
            SamplingDesign design,
            Sampler sampler,
            SnapshotReporter reporter,
            Supplier<Phase> end,
            Runnable giveWay) {
        this.context = context;
        this.design = design;
        this.sampler = sampler;
        this.reporter = reporter;
        this.end = end;
        this.giveWay = giveWay;
        this.smallerSide = design.larger().other();
        this.larger = open(design.larger());
        this.smaller = design.samplesBoth() ? open(smallerSide) : null;
        this.schedule = new RoundSchedule(
                larger,
                smaller,
                sampler.options().until().share(),
                context.plan().dataSize(smallerSide).rows());
    }

    /** Returns the phases of the join through one table. If that does not fit, they give way. */
    public Phase throughTable() {
        KeyedRowSource whole = context.runtime().openScan(smallerSide);
        Predicate<DataSize> fits = rows -> context.memory()
                .tryReserve(InMemoryMethod.SHARED_TABLE.bytesFor(
                        rows, context.plan().table()));
        PartitionPhases storing =
                new PartitionPhases(context.task(), whole, context.join().layout(smallerSide, true), "build", fits);
        return storing.partition(InMemoryMethod.SHARED_TABLE, context.join().seed(), rows -> {
            if (storing.stoppedEarly()) {
                giveWay.run();
                return Phase.END;
            }
            whole.close();
            BuildSide build = BuildSide.of(context.join(), smallerSide, whole.hasHashed());
            return SharedTable.build(context.task(), context.plan(), rows, table -> probe(build, table));
        });
    }

    /** Returns the phases of the ripple join. If they may, they give way once a table would end the run sooner. */
    public Phase throughRipples(boolean mayGiveWay) {
        this.mayGiveWay = mayGiveWay;
        return ripple(new RippleJoin(context), EnumSet.allOf(Side.class));
    }

    private Phase probe(BuildSide build, JoinHashTable table) {
        OperatorContext round = context.child();
        KeyedRowSource input = input(
                round,
                design.larger(),
                larger,
                schedule.next(VarianceComponents.NONE, 0, null).larger());
        return SharedTableJoin.probe(round, build, table, input, () -> {
            CloseHelper.closeAll(input, round);
            return larger.isExhausted() ? end.get() : report(() -> probe(build, table));
        });
    }

    /** {@code open} are the sides of whose end the join has not been told. */
    private Phase ripple(RippleJoin join, Set<Side> open) {
        if (mayGiveWay && join.chosenRatio() == null && isWorthATable()) {
            giveWay.run();
            return Phase.END;
        }
        OperatorContext round = context.child();
        RoundSchedule.Round next = schedule.next(
                verdict.components(),
                join.hasOverflowed() ? context.join().options().ripple().gamma() : 0,
                join.chosenRatio());
        KeyedRowSource ofLarger = input(round, design.larger(), larger, next.larger());
        KeyedRowSource ofSmaller = smaller != null
                ? input(round, smallerSide, smaller, next.smaller())
                : open.contains(smallerSide)
                        ? context.runtime().openScan(smallerSide)
                        : KeyedRowSource.empty(round.task());
        Set<Side> ending = EnumSet.copyOf(open);
        ending.removeIf(
                side -> side == smallerSide ? smaller != null && !smaller.isExhausted() : !larger.isExhausted());
        open.removeAll(ending);
        return join.read(BySide.of(side -> side == smallerSide ? ofSmaller : ofLarger), ending, () -> {
            CloseHelper.closeAll(ofLarger, ofSmaller, round);
            return larger.isExhausted() && !open.contains(smallerSide)
                    ? join.finish(end)
                    : join.catchUp(() -> report(() -> ripple(join, open)));
        });
    }

    private boolean isWorthATable() {
        long bytes = InMemoryMethod.SHARED_TABLE.bytesFor(
                context.plan().dataSize(smallerSide), context.plan().table());
        // Much must be left to read, and the size is only an estimate.
        return smaller != null
                && smaller.share() >= SHARE_WORTH_A_TABLE
                && !smaller.isExhausted()
                && sampler.options().until().share() - larger.share() >= 0.5
                && bytes + bytes / 4 <= context.memory().available();
    }

    /** Takes a snapshot, and goes on unless a rule says to stop. */
    private Phase report(Supplier<Phase> goOn) {
        boolean atQuota = schedule.isAtQuota();
        SampleSize sample = new SampleSize(larger.share(), smaller == null ? 1 : smaller.share(), larger.taken());
        if (!atQuota && !reporter.wants(sample)) {
            return goOn.get();
        }
        verdict = reporter.estimate(
                SharesRead.of(
                        BySide.of(side -> context.join().input(side).source().name()),
                        BySide.of(side -> side == smallerSide ? sample.g() : sample.f())),
                sample);
        boolean withinError = stoppingRule.isMet(verdict.isWithinError(), larger.taken());
        // The quota binds only the larger side. If few blocks match, the other is read on until there are intervals.
        if (withinError || (atQuota && !(verdict.lacksData() && smaller != null && !smaller.isExhausted()))) {
            context.runtime().stop();
            return Phase.END;
        }
        return goOn.get();
    }

    private KeyedRowSource input(OperatorContext round, Side side, Sampling sampling, long upTo) {
        return upTo <= sampling.taken()
                ? KeyedRowSource.empty(round.task())
                : round.openScan(side, request -> sampling.openUpTo(upTo, request));
    }

    private Sampling open(Side side) {
        Scannable source = context.join().input(side).source();
        return context.task()
                .job()
                .own(sampler.open(
                        source,
                        context.scanRequest(side),
                        context.plan().dataSize(side).rows(),
                        side));
    }
}
