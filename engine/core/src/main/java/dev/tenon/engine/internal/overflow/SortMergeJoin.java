package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Filtering;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.Seeds;
import dev.tenon.engine.internal.join.Sides;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.SortBuffer;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.flow.Step;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The parallel external sort-merge join. Rows are ordered by a one-to-one hash of their word, whose top bits also serve
 * as the split table: they give each row a <em>site</em>, which one worker merges.
 *
 * <pre>
 * each worker sorts a buffer of the build side at a time, and writes it as a run for each site
 * the same for the probe side, behind a bit filter if that pays
 * for each site: merge runs until few enough are left, then merge both sides and join
 * </pre>
 */
public final class SortMergeJoin {
    /** Bounds the one long step, the sort. */
    private static final long LARGEST_BUFFER_BYTES = 32 << 20;

    private static final long SMALLEST_WINDOW_BYTES = 32 << 10;
    private static final int WRITTEN_PER_STEP = 4096;

    private final Scope scope;
    private final Sides sides;
    private final Split sites;
    private final SiteMerge.Shape shape;
    private final long filterBytes;

    private SortMergeJoin(Scope scope, Sides sides) {
        this.scope = scope;
        this.sides = sides;
        long seed = Seeds.SORT.of(scope.query().seed());
        this.sites = new Split(seed, 0, Integer.SIZE - Integer.numberOfLeadingZeros(scope.workers() - 1));
        Volume expected = sides.expected();
        this.filterBytes =
                Filtering.bytesFor(scope, sides, expected.isKnown() ? expected.rows() : Integer.MAX_VALUE >> 4);
        long share = scope.room().beside(filterBytes).share(scope.workers()).take(4 * LARGEST_BUFFER_BYTES);
        long windowBytes = Math.clamp(
                Long.highestOneBit(share / 64),
                SMALLEST_WINDOW_BYTES,
                scope.run().sizes().windowBytes());
        this.shape = new SiteMerge.Shape(seed, share, windowBytes);
    }

    public static Phase start(Scope scope, Sides sides, Supplier<Phase> then) {
        scope.execution().noteLevel(sides.level() + 1);
        Scope sorting = scope.child();
        Queue<Part.Pair> heavy = new ConcurrentLinkedQueue<>();
        return new SortMergeJoin(sorting, sides)
                .sortAndMerge(
                        heavy,
                        sorting.closeAnd(() -> heavy.isEmpty()
                                ? then.get()
                                : PairJoins.start(scope, List.copyOf(heavy), sides.level() + 1, then)));
    }

    private Phase sortAndMerge(Queue<Part.Pair> heavy, Supplier<Phase> then) {
        return sort(sides.buildSide(), sides.build(), build -> {
            long rows = build.stream()
                    .flatMap(Queue::stream)
                    .mapToLong(run -> run.volume().rows())
                    .sum();
            Filtering.Keys keys = new Filtering.Keys(
                    rows, sites, (run, count) -> SpilledRows.read(run, withEmpty(build.subList(0, count))));
            return Filtering.apply(
                    scope,
                    sides,
                    keys,
                    filterBytes,
                    filtered -> sort(sides.buildSide().other(), filtered, probe -> merge(build, probe, heavy, then)));
        });
    }

    /** Gives each site's runs to the continuation. */
    private Phase sort(Side side, Feed feed, Function<List<Queue<SpilledRows>>, Phase> then) {
        List<Queue<SpilledRows>> runs = Stream.<Queue<SpilledRows>>generate(ConcurrentLinkedQueue::new)
                .limit(sites.fanOut())
                .toList();
        Scope sorting = scope.child();
        boolean builds = side == sides.buildSide();
        return new Phase(
                builds ? "sort build" : "sort probe",
                worker -> new Sorter(sorting, worker, scope.query().layout(side, builds), feed, runs),
                sorting.closeAnd(() -> {
                    feed.close();
                    return then.apply(runs);
                }));
    }

    private Phase merge(
            List<Queue<SpilledRows>> build,
            List<Queue<SpilledRows>> probe,
            Queue<Part.Pair> heavy,
            Supplier<Phase> then) {
        AtomicInteger taken = new AtomicInteger();
        BuildSide side =
                BuildSide.of(scope.query(), sides.buildSide(), sides.build().hasHashed());
        return new Phase(
                "merge",
                worker -> new Phase.Task() {
                    private Phase.Task site = () -> Step.DONE;

                    @Override
                    public Step step() {
                        if (site.step() != Step.DONE) {
                            return Step.WORKED;
                        }
                        int next = taken.getAndIncrement();
                        if (next >= build.size()) {
                            return Step.DONE;
                        }
                        site = Phase.alone(SiteMerge.start(
                                scope.alone(worker), shape, side, build.get(next), probe.get(next), heavy::add));
                        return Step.WORKED;
                    }
                },
                then);
    }

    /** A feed takes its layout from its first rows, so there must be some, if empty. */
    private List<SpilledRows> withEmpty(List<Queue<SpilledRows>> runs) {
        SpilledRows none =
                new SpilledRows(scope, scope.query().layout(sides.buildSide(), true), shape.windowBytes(), () -> true);
        return Stream.concat(Stream.of(none), runs.stream().flatMap(Queue::stream))
                .toList();
    }

    /** Fills a buffer, sorts it, writes it out and starts again. */
    private final class Sorter implements Phase.Task {
        private final Feed.Reader source;
        private final SortBuffer buffer;
        private final RunWriter writer;
        private final List<Queue<SpilledRows>> runs;
        private boolean holdsBatch;
        private boolean ended;

        /** How many of the sorted rows have been written, or -1 while the buffer fills. */
        private int written = -1;

        private int site;

        Sorter(Scope sorting, int worker, RowLayout layout, Feed feed, List<Queue<SpilledRows>> runs) {
            Run run = sorting.run();
            long bytes = Math.min(LARGEST_BUFFER_BYTES, shape.shareBytes() * 3 / 4);
            this.source = feed.reader(worker);
            this.buffer =
                    new SortBuffer(layout, shape.seed(), bytes, run.sizes().chunkRows(), run.workspace());
            this.writer = new RunWriter(sorting, worker, layout, shape.windowBytes());
            this.runs = runs;
        }

        @Override
        public Step step() {
            if (written >= 0) {
                writeSome();
                return Step.WORKED;
            }
            if (!holdsBatch && !ended) {
                Step step = source.read();
                ended = step == Step.DONE;
                holdsBatch = source.rows().size() > 0;
                return ended ? Step.WORKED : step;
            }
            if (holdsBatch && buffer.add(source.rows())) {
                holdsBatch = false;
            } else if (buffer.rows() == 0) {
                return Step.DONE;
            } else {
                buffer.sort();
                scope.count(Counter.RUNS_SORTED, 1);
                written = 0;
            }
            return Step.WORKED;
        }

        private void writeSome() {
            for (int stop = Math.min(buffer.rows(), written + WRITTEN_PER_STEP); written < stop; written++) {
                long row = buffer.row(written);
                int own = sites.partitionOf(Raw.getLong(row));
                if (own != site) {
                    endRun();
                    site = own;
                }
                writer.add(row);
            }
            if (written == buffer.rows()) {
                endRun();
                buffer.clear();
                written = -1;
            }
        }

        private void endRun() {
            SpilledRows run = writer.finish();
            if (run.volume().rows() > 0) {
                runs.get(site).add(run);
            }
        }
    }
}
