package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.join.inmemory.BuildRowScan;
import dev.tenon.engine.internal.join.inmemory.SharedTable;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.operator.KeptOrder;
import dev.tenon.engine.internal.operator.MorselSequencer;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.operator.ScanOperator;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.RadixSplit;
import dev.tenon.engine.internal.partition.StoredRowReader;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Stores the build side, sorts each key's rows into a {@link RangeIndex}, and streams the probe side past that. A probe row costs
 * a search, and then only its matches, however many rows share its key. The probe side is neither copied nor sorted, so its
 * order can be kept. A build side that does not fit is handed to a {@link SpillingIndexJoin}.
 */
public final class IndexJoin {
    /** The probe rows that a nested loop stores at a time. */
    private static final long ROUND_BYTES = 4 << 20;

    private static final long ROUND_PAGE_BYTES = 2048;

    private final OperatorContext context;
    private final IndexPlan plan;
    private final List<Search> searches;
    private final ScanOperator build;
    private final ScanOperator probe;
    private final Map<Search, Supplier<Candidates>> indexes = new HashMap<>();

    private IndexJoin(OperatorContext context) {
        this.context = context;
        this.plan = requireNonNull(context.join().index());
        this.searches = plan.searches().stream()
                .map(search -> new Search(context.join(), plan, search))
                .toList();
        this.build = context.runtime().openScan(plan.build());
        this.probe = context.runtime().openScan(plan.build().other());
    }

    public static Phase start(OperatorContext context, Supplier<Phase> then) {
        return new IndexJoin(context).store(then);
    }

    private Phase store(Supplier<Phase> then) {
        long indexBytes = searches.stream()
                .mapToLong(search ->
                        RangeIndexBuilder.maxBytesPerRow(search, context.plan().table()))
                .sum();
        Predicate<DataSize> fits = stored -> stored.rows() < RangeIndexBuilder.MAX_ROWS / 2
                && context.memory().tryReserve(stored.bytes() + stored.rows() * indexBytes);
        PartitionPhases storing = new PartitionPhases(context.task(), build, searches.getFirst().layout, "build", fits);

        return storing.partition(InMemoryMethod.SHARED_TABLE, context.join().seed(), rows -> {
            if (storing.stoppedEarly()) {
                context.runtime().noteOverflow();
                KeyedRowSource all = StoredRowReader.of(context.task(), rows, rows.count(), false, rows::close)
                        .followedBy(build, context.task());
                return new SpillingIndexJoin(context, searches).start(all, rows.addedBytes(), probe, then);
            }
            build.close();
            return index(
                    rows,
                    () -> probe(() -> {
                        probe.close();
                        return BuildRowScan.emit(context, plan.build(), rows, then);
                    }));
        });
    }

    private Phase index(Partitions rows, Supplier<Phase> then) {
        Search first = searches.getFirst();
        // A table would hold an inline row's value in place of its address.
        if (searches.size() > 1
                || !plan.scansWholeKeys()
                || first.layout.isInline()
                || context.join().comparesAllPairs()) {
            return sortNext(rows, then);
        }
        return SharedTable.ofUniqueKeys(
                context,
                rows,
                table -> {
                    indexes.put(first, () -> new UniqueLookup(first, table.get(), context.task()));
                    return then.get();
                },
                () -> sortNext(rows, then));
    }

    private Phase sortNext(Partitions rows, Supplier<Phase> then) {
        if (indexes.size() == searches.size()) {
            return then.get();
        }
        Search search = searches.get(indexes.size());
        return new RangeIndexBuilder(context, search, rows).build(null, index -> {
            indexes.put(search, () -> new IndexCursors(search, index, context.task()));
            return sortNext(rows, then);
        });
    }

    private Phase probe(Supplier<Phase> then) {
        PerWorker<IndexProbe> probes = context.task()
                .perWorker(worker -> new IndexProbe(
                        context,
                        worker,
                        searches,
                        search -> requireNonNull(indexes.get(search)).get(),
                        build.hasHashed(),
                        null));
        KeptOrder order = plan.keptOrder();
        if (order == null) {
            return context.join().comparesAllPairs()
                            && context.workers() > 1
                            && context.join().limit() == Long.MAX_VALUE
                            && context.join()
                                            .input(plan.build().other())
                                            .source()
                                            .estimatedRows()
                                    >= 0
                    ? probeInRounds(probes, then)
                    : new Phase("probe", worker -> probes.get(worker).over(probe.reader(worker)), then);
        }

        MorselSequencer sequencer = order.startStreaming();
        probe.keepingNullKeys();
        return new Phase(
                "probe",
                worker -> sequencer.paced(
                        worker, probe.reader(worker), probes.get(worker).over(probe.reader(worker))),
                () -> {
                    order.endStreaming();
                    return then.get();
                });
    }

    /** A probe row that meets every build row is so much work that a morsel is too large a share. So workers share small pages. */
    private Phase probeInRounds(PerWorker<IndexProbe> probes, Supplier<Phase> then) {
        OperatorContext round = context.child();
        long roundBytes = Math.min(ROUND_BYTES, context.task().memoryPlan().slabBytes());
        PartitionPhases storing = new PartitionPhases(
                round.task(),
                probe,
                context.join().layout(plan.build().other(), false),
                "probe",
                stored -> stored.bytes() < roundBytes);
        return storing.store(RadixSplit.NONE, ROUND_PAGE_BYTES, rows -> {
            KeyedRowSource pages = StoredRowReader.byPage(round.task(), rows);
            return new Phase(
                    "probe",
                    worker -> probes.get(worker).over(pages.reader(worker)),
                    round.closeAnd(storing.stoppedEarly() ? () -> probeInRounds(probes, then) : then));
        });
    }
}
