package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.KeptRows;
import dev.tenon.engine.internal.join.Matcher;
import dev.tenon.engine.internal.join.PageFeed;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowBuffer;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.SortedIndex;
import dev.tenon.memory.internal.flow.Step;
import dev.tenon.spill.internal.BlockCodec;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.agrona.CloseHelper;

/**
 * One site of a {@link SortMergeJoin}, on one worker. It takes the merged build rows a stretch of whole keys at a time,
 * and moves the merged probe rows up to the stretch's last key past it, so no cursor ever backs up. A key with more rows
 * than a stretch can hold is set aside, with its probe rows, for a {@link BlockJoin}.
 */
final class SiteMerge implements Phase.Task {
    private static final int ROWS_PER_STEP = 4096;
    private static final long USUAL_STRETCH_BYTES = 32 << 10;
    private static final long LARGEST_STRETCH_BYTES = 1 << 20;
    private static final int MOST_RUNS = 1024;
    private static final long LAST_KEY = -1;

    /** The seed of the order, and how a worker's share of the room is divided: half for windows, half for a stretch and its index. */
    record Shape(long seed, long shareBytes, long windowBytes) {
        /** Returns how many of one side's runs can be read at once. The stretch and the writers hold a page each too. */
        int fanIn(Collection<SpilledRows> runs) {
            long page =
                    runs.stream().mapToLong(SpilledRows::largestPageBytes).max().orElse(0);
            return Math.clamp(
                    (shareBytes / 4 - (page > windowBytes ? page : 0)) / Math.max(windowBytes, page), 1, MOST_RUNS);
        }

        long stretchBytes() {
            return Math.clamp(Long.highestOneBit(shareBytes / 8), BlockCodec.ALIGNMENT, LARGEST_STRETCH_BYTES);
        }
    }

    private enum State {
        FILL,
        PROBE,
        KEEP,
        SET_ASIDE
    }

    private final Scope scope;
    private final BuildSide side;
    private final Merger build;
    private final Merger probe;
    private final Consumer<Part.Pair> heavy;
    private final RowBuffer stretch;
    private final RowBuffer probePage;
    private final RunWriter buildAside;
    private final RunWriter probeAside;
    private final PageReader stretchRows;
    private final PageFeed probeRows;
    private final SortedIndex index;
    private final Matcher matcher;
    private final long[] addresses;
    private final long[] words;
    private final long usualBytes;
    private State state = State.FILL;
    private long lastKey;

    private SiteMerge(Scope scope, Shape shape, BuildSide side, Merger build, Merger probe, Consumer<Part.Pair> heavy) {
        Run run = scope.run();
        RowLayout probeLayout = scope.query().layout(side.side().other(), false);
        this.scope = scope;
        this.side = side;
        this.build = build;
        this.probe = probe;
        this.heavy = heavy;
        this.stretch = new RowBuffer(side.layout(), shape.stretchBytes(), run.workspace());
        this.probePage = new RowBuffer(probeLayout, USUAL_STRETCH_BYTES, run.workspace());
        this.buildAside = new RunWriter(scope, 0, side.layout(), shape.windowBytes());
        this.probeAside = new RunWriter(scope, 0, probeLayout, shape.windowBytes());
        this.stretchRows = run.reader(side.layout());
        this.probeRows = new PageFeed(run, probeLayout, pages -> pages.only(nextProbePage()));
        this.index = new SortedIndex(run.workspace(), shape.seed());
        this.matcher = scope.results(0).matcher(side);
        this.addresses = run.longs();
        this.words = run.longs();
        this.usualBytes = Math.min(USUAL_STRETCH_BYTES, shape.stretchBytes() / 2);
    }

    /** Returns the site's phases. They take over the scope and the runs. */
    static Phase start(
            Scope scope,
            Shape shape,
            BuildSide side,
            Queue<SpilledRows> build,
            Queue<SpilledRows> probe,
            Consumer<Part.Pair> heavy) {
        RowLayout probeLayout = scope.query().layout(side.side().other(), false);
        return reduce(
                scope,
                shape,
                build,
                () -> reduce(scope, shape, probe, () -> {
                    Merger buildRows = new Merger(List.copyOf(build), side.layout(), shape.seed(), scope.run());
                    Merger probeRows = new Merger(List.copyOf(probe), probeLayout, shape.seed(), scope.run());
                    return new Phase(
                            "merge", _ -> new SiteMerge(scope, shape, side, buildRows, probeRows, heavy), () -> {
                                CloseHelper.closeAll(buildRows, probeRows, scope);
                                return Phase.END;
                            });
                }));
    }

    /** Merges the oldest runs into longer ones until all can be read at once. */
    private static Phase reduce(Scope scope, Shape shape, Queue<SpilledRows> runs, Supplier<Phase> then) {
        int fanIn = shape.fanIn(runs);
        int excess = runs.size() - fanIn;
        if (excess <= 0) {
            return then.get();
        }
        scope.count(Counter.RUNS_MERGED, 1);
        Scope pass = scope.child();
        List<SpilledRows> oldest = Stream.generate(runs::remove)
                .limit(Math.min(excess + 1, 2 * fanIn))
                .toList();
        RowLayout layout = oldest.getFirst().layout();
        Merger merger = new Merger(oldest, layout, shape.seed(), pass.run());
        RunWriter writer = new RunWriter(pass, 0, layout, shape.windowBytes());
        return new Phase("merge runs", _ -> () -> copyUpTo(LAST_KEY, merger, writer) ? Step.WORKED : Step.DONE, () -> {
            runs.add(writer.finish());
            CloseHelper.closeAll(merger, pass);
            return reduce(scope, shape, runs, then);
        });
    }

    /** Copies some rows, and tells whether there were any. */
    private static boolean copyUpTo(long key, Merger from, RunWriter to) {
        int copied = 0;
        for (; copied < ROWS_PER_STEP && from.hasUpTo(key); copied++) {
            to.add(from.row());
            from.advance();
        }
        return copied > 0;
    }

    @Override
    public Step step() {
        switch (state) {
            case FILL -> {
                if (!yields(build, side.side(), probe)
                        && !yields(probe, side.side().other(), build)) {
                    return Step.DONE;
                }
                fill();
            }
            case PROBE -> probe();
            case KEEP ->
                state = KeptRows.emitNext(scope, 0, side.side(), stretchRows, addresses) ? State.KEEP : State.FILL;
            case SET_ASIDE -> {
                if (!copyUpTo(lastKey, build, buildAside) && !copyUpTo(lastKey, probe, probeAside)) {
                    heavy.accept(Part.Pair.of(side.side(), buildAside.finish(), probeAside.finish(), false));
                    state = State.FILL;
                }
            }
        }
        return Step.WORKED;
    }

    /** Once one side has ended, the rest of the other is read only if its unmatched rows are wanted. */
    private boolean yields(Merger rows, Side of, Merger opposite) {
        return !rows.isEmpty() && (!opposite.isEmpty() || scope.query().keep(of) == Keep.UNMATCHED);
    }

    private void fill() {
        stretch.clear();
        while (!build.isEmpty()
                && (stretch.bytes() < usualBytes || build.key() == lastKey)
                && stretch.add(build.row())) {
            lastKey = build.key();
            build.advance();
        }
        boolean cutShort = !build.isEmpty() && build.key() == lastKey;
        index.reset(stretch.rows());
        stretchRows.only(stretch.page());
        int count;
        do {
            count = cutShort ? stretchRows.next(addresses) : stretchRows.readEntries(words, addresses);
            if (cutShort) {
                Arrays.stream(addresses, 0, count).forEach(buildAside::add);
            } else {
                index.append(words, addresses, count);
            }
        } while (count > 0);
        lastKey = stretch.rows() == 0 ? LAST_KEY : lastKey;
        state = cutShort ? State.SET_ASIDE : State.PROBE;
    }

    private void probe() {
        if (matcher.isBusy()) {
            matcher.step();
        } else if (probeRows.read() == Step.WORKED) {
            matcher.start(probeRows.rows(), index);
        } else {
            stretchRows.only(stretch.page());
            state = scope.query().keep(side.side()) == Keep.NONE ? State.FILL : State.KEEP;
        }
    }

    /** Rows are copied out of the merge, since moving on may unmap the window that they lie in. */
    private long nextProbePage() {
        probePage.clear();
        while (probe.hasUpTo(lastKey) && probePage.add(probe.row())) {
            probe.advance();
        }
        return probePage.page();
    }
}
