package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.join.inmemory.BuildRowScan;
import dev.tenon.engine.internal.join.inmemory.SharedTable;
import dev.tenon.engine.internal.operator.BoundJoin;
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
import java.util.function.Function;
import java.util.function.IntFunction;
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
    private final Supplier<Phase> then;
    private final IndexPlan plan;
    private final List<Search> searches;
    private final ScanOperator build;
    private final ScanOperator probe;
    private final Map<Search, Supplier<Candidates>> indexes = new HashMap<>();

    private IndexJoin(OperatorContext context, Supplier<Phase> then) {
        this.then = then;
        this.context = context;
        this.plan = requireNonNull(context.join().index());
        this.searches = plan.searches().stream()
                .map(search -> new Search(context.join(), plan, search))
                .toList();
        this.build = context.runtime().openScan(plan.build());
        this.probe = context.runtime().openScan(plan.build().other());
    }

    public static Phase start(OperatorContext context, Supplier<Phase> then) {
        return new IndexJoin(context, then).store();
    }

    private Phase store() {
        // A lookup counts on unique keys, which need only a table.
        Predicate<DataSize> fits = stored -> isLookup()
                ? context.memory()
                        .tryReserve(InMemoryMethod.SHARED_TABLE.bytesFor(
                                stored, context.plan().table()))
                : fitsWithIndexes(stored);
        PartitionPhases storing = new PartitionPhases(context.task(), build, searches.getFirst().layout, "build", fits);
        return storing.partition(InMemoryMethod.SHARED_TABLE, context.join().seed(), rows -> {
            if (storing.stoppedEarly()) {
                return spill(rows);
            }
            build.close();
            return isLookup() ? lookUp(rows) : sortNext(rows);
        });
    }

    /** A table would hold a pair's value in place of its address. */
    private boolean isLookup() {
        return searches.size() == 1
                && plan.scansWholeKeys()
                && !searches.getFirst().layout.isPair()
                && context.join().hasKeys();
    }

    private boolean fitsWithIndexes(DataSize stored) {
        long indexBytes = searches.stream()
                .mapToLong(search ->
                        RangeIndexBuilder.maxBytesPerRow(search, context.plan().table()))
                .sum();
        return stored.rows() < RangeIndexBuilder.MAX_ROWS / 2
                && context.memory().tryReserve(stored.bytes() + stored.rows() * indexBytes);
    }

    private Phase spill(Partitions rows) {
        context.runtime().noteOverflow();
        KeyedRowSource stored = StoredRowReader.of(context.task(), rows, rows.count(), false, rows::close);
        KeptOrder order = plan.keptOrder();
        OperatorMemory memory = context.memory().share(order != null && !order.needsMemory() ? 2 : 1);
        return new SpillingIndexJoin(
                        new OperatorContext(context.runtime(), context.task(), memory, context.loneWorker()), searches)
                .start(stored.followedBy(build, context.task()), context.minus(rows.addedBytes()), probe, then);
    }

    private Phase lookUp(Partitions rows) {
        Search search = searches.getFirst();
        int inlineOffset = UniqueLookup.inlineOffset(context.join(), plan.build());
        Function<SharedTable.Built, Phase> lookUp = table -> {
            indexes.put(
                    search,
                    () -> new UniqueLookup(
                            search, table.ways().get(), table.holdsAddresses() ? 0 : inlineOffset, context.task()));
            return probe(rows);
        };
        boolean onlyBestCounts = search.stopsAtFirst
                && search.checks.isEmpty()
                && !context.join().checksKeys(build.hasHashed());
        return SharedTable.ofUniqueKeys(context, rows, inlineOffset, lookUp, () -> {
            if (!fitsWithIndexes(PartitionPhases.sizeOf(rows))) {
                return spill(rows);
            }
            return onlyBestCounts
                    ? new RangeIndexBuilder(context, search, rows)
                            .buildBestOfKeys(
                                    inlineOffset,
                                    table -> lookUp.apply(
                                            new SharedTable.Built(() -> table, inlineOffset == 0, () -> {})))
                    : sortNext(rows);
        });
    }

    private Phase sortNext(Partitions rows) {
        if (indexes.size() == searches.size()) {
            return probe(rows);
        }
        Search search = searches.get(indexes.size());
        return new RangeIndexBuilder(context, search, rows).build(null, index -> {
            indexes.put(search, () -> new IndexCursors(search, index, context.task()));
            return sortNext(rows);
        });
    }

    private Phase probe(Partitions rows) {
        Supplier<Phase> finish = () -> {
            probe.close();
            return BuildRowScan.emit(context, plan.build(), rows, then);
        };
        PerWorker<IndexProbe> probes = context.task()
                .perWorker(worker -> new IndexProbe(
                        context,
                        worker,
                        searches,
                        search -> requireNonNull(indexes.get(search)).get(),
                        build.hasHashed(),
                        null));
        IntFunction<Phase.Task> streaming = worker -> probes.get(worker).over(probe.reader(worker));

        KeptOrder order = plan.keptOrder();
        if (order == null && sharesPages()) {
            return probeInRounds(probes, finish);
        }
        if (order == null) {
            context.runtime().noteStreaming(plan.build().other());
            return new Phase("probe", streaming, finish);
        }
        MorselSequencer sequencer = order.startStreaming(
                context.memory().minus(context.task().memory().budget().used()));
        probe.keepingNullKeys();
        return new Phase(
                "probe", worker -> sequencer.paced(worker, probe.reader(worker), streaming.apply(worker)), () -> {
                    order.endStreaming();
                    return finish.get();
                });
    }

    /** Storing rows first would hold up a stream, an estimate, or a run that wants only a few. */
    private boolean sharesPages() {
        BoundJoin join = context.join();
        return join.comparesAllPairs()
                && context.workers() > 1
                && join.limit() == Long.MAX_VALUE
                && join.allPairs() >= 0
                && !join.input(plan.build().other()).source().isSampled();
    }

    /** A probe row that meets every build row is so much work that a morsel is too large a share. So workers share small pages. */
    private Phase probeInRounds(PerWorker<IndexProbe> probes, Supplier<Phase> finish) {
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
                    round.closeAnd(storing.stoppedEarly() ? () -> probeInRounds(probes, finish) : finish));
        });
    }
}
