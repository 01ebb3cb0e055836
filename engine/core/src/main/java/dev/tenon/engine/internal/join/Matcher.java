package dev.tenon.engine.internal.join;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Filter;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.hashing.internal.Lookup;
import dev.tenon.hashing.internal.WordIndex;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Joins one worker's probe batches with a table. Conditions and all six join types are settled here, for every
 * algorithm. However many pairs a batch makes, a {@link #step} handles one batch of them, so a worker can always pause.
 */
public final class Matcher {
    /** Marks a carried value that nothing needs. */
    private static final int UNUSED = -1;

    private final Results results;
    private final Lookup lookup;
    private final Filter conditions;
    private final RowLayout layout;
    private final Side probeSide;
    private final Keep probeKeep;
    private final boolean marksBuild;
    private final boolean emitsPairs;
    private final Vector[] probeVectors;
    private final Vector[] buildVectors;
    private final int[] probeColumns;
    private final int[] buildColumns;
    private final boolean[] matched;
    private final IntPredicate kept;
    private @Nullable KeyedRows probe;

    Matcher(Query query, BuildSide build, Results results, Lookup lookup) {
        // Words that are not hashes are equal only if the keys are, whatever the probe side holds.
        boolean checksKeys = !query.keyChecks().isEmpty()
                && (build.hashed() || !query.keyFormat().parts().equals(List.of(KeyFormat.Part.BYTES)));
        List<Expr> checks = new ArrayList<>(checksKeys ? query.keyChecks() : List.of());
        checks.addAll(query.conditions());
        this.results = results;
        this.lookup = lookup;
        this.conditions = new Filter(checks, results.site);
        this.layout = build.layout();
        this.probeSide = build.side().other();
        this.probeKeep = build.probeKeep();
        this.marksBuild = query.keep(build.side()) != Keep.NONE;
        this.emitsPairs = build.emitsPairs();
        this.probeVectors = results.vectors(probeSide);
        this.buildVectors = results.vectors(build.side());
        this.probeColumns = columns(query, probeSide, query.input(probeSide).carried(), checksKeys);
        this.buildColumns = columns(query, build.side(), build.stored(), checksKeys);
        this.matched = new boolean[probeKeep == Keep.NONE ? 0 : results.joined.capacity];
        this.kept = row -> matched[row] == (probeKeep == Keep.MATCHED);
    }

    /** Starts on a batch, which must stay valid while the matcher {@link #isBusy}. It emits nothing yet. */
    public void start(KeyedRows batch, WordIndex table) {
        table.find(batch.words, batch.size(), lookup);
        Arrays.fill(matched, false);
        probe = batch;
    }

    public boolean isBusy() {
        return probe != null;
    }

    public void step() {
        KeyedRows batch = requireNonNull(probe);
        if (lookup.hasCandidates()) {
            matchCandidates(batch);
            probe = lookup.hasCandidates() || probeKeep != Keep.NONE ? batch : null;
        } else {
            if (probeKeep != Keep.NONE) {
                results.emitAlone(probeSide, batch.columns, kept);
            }
            probe = null;
        }
    }

    private void matchCandidates(KeyedRows batch) {
        Chunk joined = results.joined;
        // Where one match is all that counts, looking for more would make duplicates cost their square.
        joined.size = !emitsPairs && marksBuild ? lookup.nextUnspent(RowLayout::isMarked) : lookup.nextCandidates();
        if (emitsPairs || !conditions.isEmpty()) {
            gatherProbe(batch.columns, joined.size);
            gatherBuild(batch.words, joined.size);
            conditions.apply(joined);
        }
        for (int i = 0; probeKeep != Keep.NONE && i < joined.size; i++) {
            matched[lookup.isOneToOne() ? conditions.origin(i) : lookup.rows[conditions.origin(i)]] = true;
        }
        for (int i = 0; marksBuild && i < joined.size; i++) {
            RowLayout.mark(lookup.values[conditions.origin(i)]);
        }
        if (emitsPairs) {
            results.emit();
        } else if (!marksBuild) {
            lookup.skipRows(matched);
        }
    }

    private void gatherProbe(Chunk batch, int count) {
        for (int column = 0; column < probeColumns.length; column++) {
            if (probeColumns[column] == UNUSED) {
                continue;
            }
            if (lookup.isOneToOne()) {
                probeVectors[column].copy(batch.vectors[column], 0, count);
            } else {
                probeVectors[column].gather(batch.vectors[column], lookup.rows, count);
            }
        }
    }

    private void gatherBuild(long[] probeWords, int count) {
        for (int column = 0; column < buildColumns.length; column++) {
            int stored = buildColumns[column];
            Vector into = buildVectors[column];
            if (stored == UNUSED) {
                continue;
            }
            into.hasNulls = false;
            if (stored == layout.wordColumn() && lookup.isOneToOne()) {
                System.arraycopy(probeWords, 0, into.values(), 0, count);
            } else if (stored == layout.wordColumn()) {
                Vector.gather(probeWords, lookup.rows, count, into.values());
            } else if (layout.isInline()) {
                System.arraycopy(lookup.values, 0, into.values(), 0, count);
            } else {
                layout.read(stored, lookup.values, count, into);
            }
        }
    }

    /** Returns where among the stored values each of a side's carried ones is. */
    private static int[] columns(Query query, Side side, List<Expr> stored, boolean checksKeys) {
        List<Expr> carried = query.input(side).carried();
        Set<Expr> needed = query.neededUnchecked(side);
        Map<Expr, Integer> positions = new HashMap<>();
        stored.forEach(value -> positions.put(value, positions.size()));
        return carried.stream()
                .mapToInt(value -> checksKeys || needed.contains(value) ? requireNonNull(positions.get(value)) : UNUSED)
                .toArray();
    }
}
