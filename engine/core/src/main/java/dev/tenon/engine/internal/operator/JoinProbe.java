package dev.tenon.engine.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Filter;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Joins one worker's probe batches with a table. It checks keys and conditions, marks the build rows that
 * match, and reports to the {@link JoinOutput}. However many pairs a batch makes, a {@link #step} handles one batch of them, so a worker can always pause.
 */
public final class JoinProbe {
    /** Marks a carried value that nothing needs. */
    private static final int UNUSED = -1;

    private final JoinOutput output;
    private final ProbeState probeState;
    private final Filter conditions;
    private final RowLayout layout;
    private final Side probeSide;
    private final boolean finishesProbeRows;
    private final boolean marksBuild;
    private final boolean emitsPairs;
    private final boolean reportsFirstMatches;
    private final boolean tracksProbe;
    private final boolean inline;
    private final Vector[] probeVectors;
    private final Vector[] buildVectors;
    private final int[] probeColumns;
    private final int[] buildColumns;
    private final boolean[] matched;

    private @Nullable KeyedRows probe;
    private long @Nullable [] stamps;
    private long[] novel = {};
    private int marks;

    /** Keeps the JIT from dropping loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    JoinProbe(BoundJoin join, BuildSide build, boolean checksKeys, JoinOutput output, ProbeState probeState) {
        List<Expr> checks = new ArrayList<>(checksKeys ? join.keyChecks() : List.of());
        checks.addAll(join.conditions());
        this.output = output;
        this.probeState = probeState;
        this.conditions = new Filter(checks, output.environment);
        this.layout = build.layout();
        this.probeSide = build.side().other();
        this.finishesProbeRows = build.finishesProbeRows() && join.tracksMatches(probeSide);
        boolean early = build.use() != BuildSide.Use.BLOCKING;
        this.marksBuild = layout.hasMark();
        this.reportsFirstMatches = early && marksBuild;
        this.tracksProbe = finishesProbeRows
                || (early && (join.tracksMatches(probeSide) || join.options().isUnique(build.side())));
        this.inline = layout.isInline() && build.use() != BuildSide.Use.STAMPED;
        this.emitsPairs = build.emitsPairs();
        this.probeVectors = output.vectors(probeSide);
        this.buildVectors = output.vectors(build.side());
        this.probeColumns = columns(join, probeSide, join.input(probeSide).carried(), checksKeys);
        this.buildColumns = columns(join, build.side(), build.stored(), checksKeys);
        this.matched = new boolean[tracksProbe ? output.joined.capacity : 0];
    }

    /** Starts on a batch, which must stay valid while the matcher {@link #isBusy}. It emits nothing yet. */
    public void start(KeyedRows batch, JoinIndex table) {
        start(batch, table, null);
    }

    /** With stamps, a pair has been emitted before if those of its two rows add up to less than 0. It still counts as a match. */
    public void start(KeyedRows batch, JoinIndex table, long @Nullable [] stamps) {
        assert !isBusy() : "the last batch still has candidates";
        probeState.upcoming = batch.columns.upcoming;
        table.find(batch.words, batch.size(), probeState);
        Arrays.fill(matched, 0, tracksProbe ? batch.size() : 0, false);
        this.probe = batch;
        this.stamps = stamps;
        this.marks = 0;
    }

    /** Tells whether a row of the last batch had a match, where the join type or a unique key makes that matter. */
    public boolean hasMatched(int row) {
        return tracksProbe && matched[row];
    }

    /** Returns how many build rows the last batch was the first to match. */
    public int newMarks() {
        return marks;
    }

    public boolean isBusy() {
        return probe != null;
    }

    public void step() {
        KeyedRows batch = requireNonNull(probe);
        if (probeState.hasCandidates()) {
            matchCandidates(batch);
            probe = probeState.hasCandidates() || finishesProbeRows ? batch : null;
        } else {
            if (finishesProbeRows) {
                output.finish(probeSide, batch.columns, matched);
            }
            probe = null;
        }
    }

    private void matchCandidates(KeyedRows batch) {
        Chunk joined = output.joined;
        // Where one match is all that counts, looking for more would make duplicates cost their square.
        joined.size =
                !emitsPairs && marksBuild ? probeState.nextUnspent(RowLayout::isMarked) : probeState.nextCandidates();
        if (emitsPairs || !conditions.isEmpty()) {
            gatherProbe(batch.columns, joined.size);
            gatherBuild(batch.words, joined.size);
            conditions.apply(joined);
        }
        output.hasMatched |= joined.size > 0;
        for (int i = 0; tracksProbe && i < joined.size; i++) {
            matched[probeRow(conditions.origin(i))] = true;
        }
        if (stamps != null && emitsPairs) {
            findNovel(stamps, joined.size);
        }
        int marked = marksBuild ? markBuild(joined.size) : 0;
        if (emitsPairs) {
            if (stamps != null) {
                conditions.retain(joined, novel);
            }
            output.emitPairs();
        } else if (reportsFirstMatches) {
            output.reportFirstMatches(probeSide.other(), layout, probeState.values, marked);
        } else if (!marksBuild) {
            probeState.skipRows(matched);
        }
    }

    private int probeRow(int candidate) {
        return probeState.isOneToOne() ? candidate : probeState.rows[candidate];
    }

    /** Leaves the rows that had no mark yet at the front of the lookup's values, and returns how many. */
    private int markBuild(int count) {
        int marked = 0;
        for (int i = 0; i < count; i++) {
            long row = probeState.values[conditions.origin(i)];
            probeState.values[marked] = row;
            marked += RowLayout.isMarked(row) ? 0 : 1;
            RowLayout.mark(row);
        }
        marks += marked;
        return marked;
    }

    private void findNovel(long[] probeStamps, int count) {
        novel = novel.length == 0 ? new long[output.joined.capacity] : novel;
        for (int i = 0; i < count; i++) {
            int candidate = conditions.origin(i);
            novel[i] =
                    ~(Raw.getLong(probeState.values[candidate] - Long.BYTES) + probeStamps[probeRow(candidate)]) >>> 63;
        }
    }

    private void gatherProbe(Chunk batch, int count) {
        for (int column = 0; column < probeColumns.length; column++) {
            if (probeColumns[column] != UNUSED) {
                probeVectors[column].takeOver(
                        batch.vectors[column], probeState.isOneToOne() ? null : probeState.rows, count);
            }
        }
    }

    private void gatherBuild(long[] probeWords, int count) {
        touched = layout.touchWideRows(probeState.values, count);
        for (int column = 0; column < buildColumns.length; column++) {
            int stored = buildColumns[column];
            Vector into = buildVectors[column];
            if (stored == UNUSED) {
                continue;
            }
            into.hasNulls = false;
            if (stored == layout.wordColumn() && probeState.isOneToOne()) {
                System.arraycopy(probeWords, 0, into.values(), 0, count);
            } else if (stored == layout.wordColumn()) {
                Vector.gather(probeWords, probeState.rows, count, into.values());
            } else if (inline) {
                System.arraycopy(probeState.values, 0, into.values(), 0, count);
            } else {
                layout.read(stored, probeState.values, count, into);
                // Whatever reads the strings next has branches, and would meet their misses one by one.
                touched = into.physicalType == PhysicalType.BYTES
                        ? Raw.touchEnds(into.values(), into.lengths(), count)
                        : 0;
            }
        }
    }

    /** Returns where among the stored values each of a side's carried ones is. */
    private static int[] columns(BoundJoin join, Side side, List<Expr> stored, boolean checksKeys) {
        List<Expr> carried = join.input(side).carried();
        Set<Expr> needed = join.neededUnchecked(side);
        Map<Expr, Integer> positions = new HashMap<>();
        stored.forEach(value -> positions.put(value, positions.size()));
        return carried.stream()
                .mapToInt(value -> checksKeys || needed.contains(value) ? requireNonNull(positions.get(value)) : UNUSED)
                .toArray();
    }
}
