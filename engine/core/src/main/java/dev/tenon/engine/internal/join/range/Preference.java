package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.operator.AsOf;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import org.jspecify.annotations.Nullable;

/** Decides which of two matches a left row keeps: the closer in an as-of join, and then by their positions. For one worker. */
final class Preference {
    private record Closeness(Bound.Values values, Distances distances) {}

    private final Search search;
    private final @Nullable Closeness closeness;

    /** Keeps the JIT from dropping loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    Preference(@Nullable AsOf asOf, Search search) {
        this.search = search;
        this.closeness = asOf == null || search.start == null
                ? null
                : new Closeness(
                        search.start.values(),
                        new Distances(search.start.inequality().values(), asOf.tolerance()));
    }

    /** Makes each pair's build row the match of its probe row, unless that has a better one. */
    void offer(CandidatePairs pairs, Chunk probe, long[] matches) {
        touched = Raw.touch(pairs.buildRows, pairs.size);
        for (int i = 0; i < pairs.size; i++) {
            int row = pairs.probeRows[i];
            if (matches[row] == CandidatePairs.NO_ROW || prefers(pairs.buildRows[i], matches[row], probe, row)) {
                matches[row] = pairs.buildRows[i];
            }
        }
    }

    /** Takes away the matches that are beyond the tolerance. Any other would be farther still. */
    void dropDistant(Chunk probe, long[] matches) {
        if (closeness == null || !closeness.distances.hasTolerance()) {
            return;
        }
        Bound.Values values = closeness.values;
        for (int row = 0; row < probe.size; row++) {
            if (matches[row] != CandidatePairs.NO_ROW
                    && !closeness.distances.isTolerated(
                            values.ofProbe(probe), row, values.load(matches[row], values.first))) {
                matches[row] = CandidatePairs.NO_ROW;
            }
        }
    }

    private boolean prefers(long challenger, long holder, Chunk probe, int row) {
        int order = closeness == null ? 0 : closeness.values.compare(challenger, holder);
        if (closeness == null || order == 0) {
            return search.rank(challenger) > search.rank(holder);
        }

        Bound.Values values = closeness.values;
        long lesser = order < 0 ? challenger : holder;
        long greater = order < 0 ? holder : challenger;
        boolean lesserWins = values.compareToProbe(greater, probe, row) > 0
                && (values.compareToProbe(lesser, probe, row) >= 0
                        || closeness.distances.compare(
                                        values.ofProbe(probe), row, values.first, values.load(greater, values.second))
                                <= 0);
        return lesserWins == order < 0;
    }
}
