package dev.tenon.engine.internal.online;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Partitioning;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.Seeds;
import dev.tenon.engine.internal.join.SharedTable;
import dev.tenon.engine.internal.join.SharedTableJoin;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.ripple.RippleJoin;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordHash;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Draw;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import java.util.EnumSet;
import java.util.List;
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
final class Rounds {
    /** An interval from fewer blocks is too unsteady to stop on. */
    static final long FEWEST_BLOCKS_TO_STOP = 8 * Draw.GROUPS;

    /** By this share of the smaller side, a ripple join has cost about what the whole run through a table would. */
    private static final double SHARE_WORTH_A_TABLE = 0.2;

    private final Scope scope;
    private final Design design;
    private final Question question;
    private final Reporter reporter;
    private final Side smallerSide;
    private final Sampling larger;
    private final @Nullable Sampling smaller;
    private final Schedule schedule;
    private final Supplier<Phase> end;
    private final Runnable giveWay;
    private boolean mayGiveWay;
    private Reporter.Verdict verdict = Reporter.Verdict.NONE;
    private boolean wasWithinError;

    Rounds(Scope scope, Design design, Question question, Reporter reporter, Supplier<Phase> end, Runnable giveWay) {
        this.scope = scope;
        this.design = design;
        this.question = question;
        this.reporter = reporter;
        this.end = end;
        this.giveWay = giveWay;
        this.smallerSide = design.larger().other();
        this.larger = design.vouched() ? stream(design.larger()) : blocks(design.larger());
        this.smaller = design.samplesBoth() ? blocks(smallerSide) : null;
        this.schedule = new Schedule(
                larger,
                smaller,
                question.share,
                scope.plan().volume(smallerSide).rows());
    }

    /** Returns the phases of the join through one table. If that does not fit, they give way. */
    Phase throughTable() {
        Feed whole = scope.execution().feed(smallerSide);
        Predicate<Volume> fits = rows -> scope.room()
                .holds(Method.SHARED_TABLE.roomFor(rows, scope.plan().table()));
        Partitioning storing =
                new Partitioning(scope.run(), whole, scope.query().layout(smallerSide, true), "build", fits);
        return storing.partition(Method.SHARED_TABLE, scope.query().seed(), rows -> {
            if (storing.stoppedEarly()) {
                giveWay.run();
                return Phase.END;
            }
            whole.close();
            BuildSide build = BuildSide.of(scope.query(), smallerSide, whole.hasHashed());
            return SharedTable.build(scope.run(), scope.plan(), rows, table -> probe(build, table));
        });
    }

    /** Returns the phases of the ripple join. If they may, they give way once a table would end the run sooner. */
    Phase throughRipples(boolean mayGiveWay) {
        this.mayGiveWay = mayGiveWay;
        return ripple(new RippleJoin(scope), EnumSet.allOf(Side.class));
    }

    private Phase probe(BuildSide build, WordTable table) {
        Scope round = scope.child();
        Feed feed = feed(
                round,
                design.larger(),
                larger,
                schedule.next(Spread.NONE, 0, null).larger());
        return SharedTableJoin.probe(round, build, table, feed, () -> {
            CloseHelper.closeAll(feed, round);
            return larger.isExhausted() ? end.get() : report(() -> probe(build, table));
        });
    }

    /** {@code open} are the sides of whose end the join has not been told. */
    private Phase ripple(RippleJoin join, Set<Side> open) {
        if (mayGiveWay && join.chosenRatio() == null && isWorthATable()) {
            giveWay.run();
            return Phase.END;
        }
        Scope round = scope.child();
        Schedule.Round next = schedule.next(
                verdict.spread(), join.hasOverflowed() ? scope.query().request().gamma : 0, join.chosenRatio());
        Feed ofLarger = feed(round, design.larger(), larger, next.larger());
        Feed ofSmaller = smaller != null
                ? feed(round, smallerSide, smaller, next.smaller())
                : open.contains(smallerSide) ? scope.execution().feed(smallerSide) : Feed.empty(round.run());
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
        long bytes = Method.SHARED_TABLE.roomFor(
                scope.plan().volume(smallerSide), scope.plan().table());
        // Much must be left to read, and the size is only an estimate.
        return smaller != null
                && smaller.share() >= SHARE_WORTH_A_TABLE
                && !smaller.isExhausted()
                && question.share - larger.share() >= 0.5
                && bytes + bytes / 4 <= scope.room().most();
    }

    /** Takes a snapshot, and goes on unless a rule says to stop. */
    private Phase report(Supplier<Phase> goOn) {
        boolean atQuota = schedule.isAtQuota();
        if (!atQuota && (!reporter.isDue() || reporter.hasPassed(design.larger(), larger.share()))) {
            return goOn.get();
        }
        verdict = reporter.estimate(design.larger(), larger.share(), smaller == null ? 1 : smaller.share());
        // Stopping at the first narrow interval would favour those that are narrow by chance.
        boolean withinError = verdict.isWithinError() && wasWithinError && larger.taken() >= FEWEST_BLOCKS_TO_STOP;
        wasWithinError = verdict.isWithinError();
        // The quota binds only the larger side. If few blocks match, the other is read on until there are intervals.
        if (withinError || (atQuota && !(verdict.lacksData() && smaller != null && !smaller.isExhausted()))) {
            scope.execution().stop();
            return Phase.END;
        }
        return goOn.get();
    }

    private Feed feed(Scope round, Side side, Sampling sampling, long upTo) {
        return upTo <= sampling.taken()
                ? Feed.empty(round.run())
                : round.feed(side, request -> sampling.openUpTo(upTo, request));
    }

    private Sampling blocks(Side side) {
        Blocks blocks = requireNonNull(scope.query().input(side).source().cut(scope.scanRequest(side)));
        return new BlockSampling(
                scope.run().job().own(blocks),
                scope.plan().volume(side).rows(),
                WordHash.combine(Seeds.SAMPLE.of(scope.query().seed()), side.pick(1, 2)));
    }

    private Sampling stream(Side side) {
        ScanRequest request = scope.scanRequest(side);
        List<Integer> own = request.columns().subList(0, request.columns().size() - 1);
        Scan scan = scope.run().job().own(scope.query().input(side).source().open(request.withColumns(own)));
        return new StreamSampling(scan, request, question.vouchedRows.orElseThrow());
    }
}
