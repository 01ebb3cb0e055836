package dev.tenon.engine.internal.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.operator.aggregate.Groups;
import dev.tenon.engine.internal.operator.aggregate.MergedGroup;
import dev.tenon.engine.internal.operator.aggregate.SerializedGroups;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the snapshots of one aggregation, and gives them to its listener one at a time. Thread-safe. */
public final class SnapshotReporter {
    /** Groups with this share of the rows are waited for until they have intervals. */
    private static final double WEIGHTY_SHARE = 0.02;

    /** A snapshot that takes longer than this is followed by many times as much joining. */
    private static final long SLOW_NS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final int JOINING_PER_SNAPSHOT = 8;
    private static final int MANY_CELLS = EstimateOptions.USUAL_MAX_GROUPS * BlockPermutation.GROUPS / 2;

    /**
     * What a snapshot means for the run.
     *
     * @param lacksData whether a weighty group still has no interval
     */
    public record Verdict(VarianceComponents components, boolean lacksData, boolean isWithinError) {
        static final Verdict NONE = new Verdict(VarianceComponents.NONE, true, false);
    }

    private final EstimateOptions options;
    private final Listing listing;
    private final RunControl control;
    private final Consumer<? super Snapshot> listener;
    private final Duration pausedBefore;
    private final long startNs = System.nanoTime();
    private @Nullable Groups groups;
    private Grouping grouping;
    private @Nullable DefaultSnapshot latest;
    private long dueNs = startNs;

    public SnapshotReporter(
            EstimateOptions options,
            Grouping grouping,
            Listing listing,
            RunControl control,
            Consumer<? super Snapshot> listener) {
        this.options = options;
        this.grouping = grouping;
        this.listing = listing;
        this.control = control;
        this.listener = listener;
        this.pausedBefore = control.timePaused();
    }

    /** Prepares for a run that samples other inputs. The latest snapshot stands until that run has a better one. */
    public synchronized void regroup(Grouping other) {
        grouping = other;
    }

    /**
     * Tells whether a snapshot of a sample would be news, and worth its time. A stream may fall silent in any round, so its
     * estimates are never left to lag by more than half.
     */
    public synchronized boolean wants(SampleSize sample) {
        SampleSize shown = latest == null ? SampleSize.NONE : latest.sample();
        boolean lags = options.vouchedRows().isPresent() && sample.blocks() >= 2 * shown.blocks();
        return (isDue() || lags) && !(shown.f() > sample.f());
    }

    public Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - startNs)
                .minus(control.timePaused().minus(pausedBefore));
    }

    public Duration timeLeft() {
        return options.until().timeLeft(elapsed());
    }

    /** Starts on the output of a run. */
    public synchronized <G extends Groups> G follow(G output) {
        groups = output;
        return output;
    }

    public synchronized boolean isDue() {
        return System.nanoTime() - dueNs >= 0;
    }

    /** Delivers estimates from a sample that has been joined in full. */
    public synchronized Verdict estimate(SharesRead read, SampleSize sample) {
        Estimator estimator = new Estimator(grouping, listing, options.confidence(), sample);
        Groups.Merged<Listing.Candidate> merged = timed(estimator::describe);
        deliver(snapshot(read, sample, merged, null));

        double error = options.until().error();
        boolean lacksData = merged.rows() == 0;
        int intervals = 0;
        int narrow = 0;
        for (Listing.Candidate group : merged.groups()) {
            for (EstimatedValue value : group.row().own()) {
                lacksData |= value instanceof EstimatedValue.Bare bare
                        && bare.lacksData()
                        && (double) group.rows() >= WEIGHTY_SHARE * (double) merged.rows();
                if (value instanceof EstimatedValue.Bounded bounded) {
                    intervals++;
                    narrow += error > 0 && bounded.isWithin(error) ? 1 : 0;
                }
            }
        }
        return new Verdict(estimator.components(), lacksData, !lacksData && intervals > 0 && narrow == intervals);
    }

    /** Delivers the aggregates over the rows so far. */
    public synchronized void runningTotals(SharesRead read, String reason) {
        if (latest == null || !latest.isLast()) {
            deliver(totals(read, reason));
        }
    }

    /** Makes the last snapshot of a run that was stopped: its latest estimates, or else what it has summed. */
    public synchronized void stopped(SharesRead read, @Nullable String objection) {
        if (objection != null || latest == null) {
            latest = totals(read, objection != null ? objection : "it was stopped before the first estimate");
        }
        latest = latest.asLast(elapsed());
    }

    public synchronized void completed(SharesRead read, SerializedGroups all) {
        completed(
                read,
                all.all(group -> describe(group, EstimatedValue.Exact::new).row()));
    }

    /** Makes the last snapshot of a run that has found its exact groups. */
    public synchronized void completed(SharesRead read, List<? extends Snapshot.Group> rows) {
        latest = new DefaultSnapshot(
                elapsed(),
                read,
                SampleSize.NONE,
                true,
                true,
                listing,
                rows,
                false,
                Optional.empty(),
                options.confidence());
    }

    /** Delivers the last snapshot, once the run has freed its memory. */
    public synchronized Snapshot last() {
        DefaultSnapshot last = requireNonNull(latest);
        deliver(last);
        return last;
    }

    private DefaultSnapshot totals(SharesRead read, String reason) {
        return snapshot(
                read,
                SampleSize.NONE,
                timed(group -> describe(group, value -> new EstimatedValue.Bare(value, reason, false))),
                reason);
    }

    /** Describes a group by the rows that it has, and no more. */
    private Listing.Candidate describe(MergedGroup group, Function<@Nullable Object, EstimatedValue> wrap) {
        List<@Nullable Object> columns = new ArrayList<>(group.key());
        for (int index = 0; index < grouping.aggregates().size(); index++) {
            AggregateCall call = grouping.aggregates().get(index);
            columns.add(call.distinct() ? null : group.whole(index).value(call));
        }
        Linearizer known = new Linearizer(column -> new Approximation.Known(columns.get(column)), SampleSize.NONE);
        return listing.describe(
                group, known, value -> wrap.apply(known.of(value).value()));
    }

    private DefaultSnapshot snapshot(
            SharesRead read, SampleSize sample, Groups.Merged<Listing.Candidate> merged, @Nullable String objection) {
        return new DefaultSnapshot(
                elapsed(),
                read,
                sample,
                false,
                false,
                listing,
                listing.apply(merged.groups()),
                merged.omitsGroups(),
                Optional.ofNullable(objection),
                options.confidence());
    }

    private Groups.Merged<Listing.Candidate> timed(Function<MergedGroup, Listing.Candidate> describe) {
        long beforeNs = System.nanoTime();
        Groups.Merged<Listing.Candidate> merged = requireNonNull(groups).largest(options.maxGroups(), describe);
        long tookNs = System.nanoTime() - beforeNs;
        // With few groups it is only a cold JVM that is slow, and skipping would make a seeded run unrepeatable.
        if (tookNs > SLOW_NS
                && (merged.omitsGroups() || (long) merged.groups().size() * grouping.cells() > MANY_CELLS)) {
            dueNs = beforeNs + (1 + JOINING_PER_SNAPSHOT) * tookNs;
        }
        return merged;
    }

    private void deliver(DefaultSnapshot snapshot) {
        latest = snapshot;
        listener.accept(snapshot);
    }
}
