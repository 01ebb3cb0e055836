package dev.tenon.engine.internal.online;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.aggregate.Aggregate;
import dev.tenon.engine.internal.aggregate.Grouping;
import dev.tenon.engine.internal.aggregate.Groups;
import dev.tenon.engine.internal.aggregate.MergedGroup;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.internal.flow.Draw;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the snapshots of one aggregation, and gives them to its listener one at a time. Thread-safe. */
final class Reporter {
    private static final int MOST_GROUPS = 1000;

    /** Groups with this share of the rows are waited for until they have intervals. */
    private static final double WEIGHTY_SHARE = 0.02;

    /** A snapshot that takes longer than this is followed by many times as much joining. */
    private static final long SLOW_NS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final int JOINING_PER_SNAPSHOT = 8;

    /**
     * What a snapshot means for the run.
     *
     * @param lacksData whether a weighty group still has no interval
     */
    record Verdict(Spread spread, boolean lacksData, boolean isWithinError) {
        static final Verdict NONE = new Verdict(Spread.NONE, true, false);
    }

    private final Question question;
    private final List<String> keyNames;
    private final Consumer<? super Snapshot> listener;
    private final long startNs = System.nanoTime();
    private @Nullable Groups groups;
    private Grouping grouping;
    private @Nullable Picture latest;
    private long dueNs = startNs;

    Reporter(Question question, Grouping grouping, List<String> keyNames, Consumer<? super Snapshot> listener) {
        this.question = question;
        this.grouping = grouping;
        this.keyNames = keyNames;
        this.listener = listener;
    }

    synchronized Grouping grouping() {
        return grouping;
    }

    /** Prepares for a run that samples other sides. The latest snapshot stands until that run has a better one. */
    synchronized void regroup(Grouping other) {
        grouping = other;
    }

    /** Tells whether a snapshot has come from more than this share of a side already. */
    synchronized boolean hasPassed(Side side, double share) {
        return latest != null && latest.read().get(side) > share;
    }

    Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - startNs);
    }

    /** Starts on the output of a run. */
    synchronized <G extends Groups> G follow(G output) {
        groups = output;
        return output;
    }

    synchronized boolean isDue() {
        return System.nanoTime() - dueNs >= 0;
    }

    /** Delivers estimates from shares of the larger and the smaller side that have been joined in full. */
    synchronized Verdict estimate(Side larger, double f, double g) {
        Estimator estimator = new Estimator(grouping, question.confidence, f, g);
        Groups.Merged<Picture.Row> merged = timed(estimator::describe);
        deliver(picture(BySide.of(side -> side == larger ? f : g), merged, null));
        boolean lacksData = merged.rows() == 0;
        int intervals = 0;
        int narrow = 0;
        for (Picture.Row row : merged.groups()) {
            for (Value value : row.own()) {
                lacksData |= value instanceof Value.Bare bare
                        && bare.lacksData()
                        && (double) row.rows() >= WEIGHTY_SHARE * (double) merged.rows();
                if (value instanceof Value.Bounded bounded) {
                    intervals++;
                    narrow += question.error > 0 && bounded.isWithin(question.error) ? 1 : 0;
                }
            }
        }
        return new Verdict(estimator.spread(), lacksData, !lacksData && intervals > 0 && narrow == intervals);
    }

    /** Delivers the aggregates over the rows so far. */
    synchronized void runningTotals(BySide<Double> read, String reason) {
        if (latest == null || !latest.isLast()) {
            deliver(totals(read, reason));
        }
    }

    /** Makes the last snapshot of a run that was stopped: its latest estimates, or else what it has summed. */
    synchronized void stopped(BySide<Double> read, @Nullable String objection) {
        if (objection != null || latest == null) {
            latest = totals(read, objection != null ? objection : "it was stopped before the first estimate");
        }
        latest = latest.asLast(elapsed());
    }

    synchronized void completed() {
        List<Picture.Row> rows = requireNonNull(groups).all(group -> row(group, Value.Exact::new));
        latest = new Picture(
                elapsed(),
                BySide.of(_ -> 1.0),
                true,
                true,
                keyNames,
                rows,
                false,
                Optional.empty(),
                question.confidence);
    }

    /** Delivers the last snapshot, once the run has freed its memory. */
    synchronized Snapshot last() {
        Picture last = requireNonNull(latest);
        deliver(last);
        return last;
    }

    private Picture totals(BySide<Double> read, String reason) {
        return picture(read, timed(group -> row(group, value -> new Value.Bare(value, reason, false))), reason);
    }

    private Picture.Row row(MergedGroup group, Function<@Nullable Object, Value> wrap) {
        List<Aggregate> aggregates = grouping.aggregates();
        return Picture.Row.of(
                group, aggregates.size(), index -> wrap.apply(group.whole(index).value(aggregates.get(index))));
    }

    private Picture picture(BySide<Double> read, Groups.Merged<Picture.Row> merged, @Nullable String objection) {
        return new Picture(
                elapsed(),
                read,
                false,
                false,
                keyNames,
                merged.groups(),
                merged.omitsGroups(),
                Optional.ofNullable(objection),
                question.confidence);
    }

    private Groups.Merged<Picture.Row> timed(Function<MergedGroup, Picture.Row> describe) {
        long beforeNs = System.nanoTime();
        Groups.Merged<Picture.Row> merged = requireNonNull(groups).largest(MOST_GROUPS, describe);
        long tookNs = System.nanoTime() - beforeNs;
        // With few groups it is only a cold JVM that is slow, and skipping would make a seeded run unrepeatable.
        if (tookNs > SLOW_NS
                && (merged.omitsGroups()
                        || merged.groups().size() * grouping.cells() > MOST_GROUPS * Draw.GROUPS / 2)) {
            dueNs = beforeNs + (1 + JOINING_PER_SNAPSHOT) * tookNs;
        }
        return merged;
    }

    private void deliver(Picture picture) {
        latest = picture;
        listener.accept(picture);
    }
}
