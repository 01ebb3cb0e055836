package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.KeyHash;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongBinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An {@link IndexPlan.Search}, resolved to columns. It says in which order the index holds a key's rows. A probe walks
 * that order downwards, so the rows that it prefers come last. Immutable.
 */
final class Search {
    private static final int NONE = -1;

    final @Nullable Bound start;
    final @Nullable Bound end;
    final List<Expr> checks;
    final RowLayout layout;
    final boolean hasKeys;

    /** Whether a probe row's first candidate to pass the checks is the only one that counts. */
    final boolean stopsAtFirst;

    /** Whether the entries are linked by their ranks, so that a probe can skip to the most preferred row below its start. */
    final boolean linksRanks;

    private final Side build;
    private final BySide<Integer> wordColumns;
    private final BySide<int[]> nullableColumns;
    private final long seed;
    private final int wordOffset;
    private final int keyOffset;
    private final long keyFlip;
    private final int rankOffset;
    private final long rankFlip;
    private final int endOffset;
    private final long endFlip;
    private final boolean ranksTies;

    Search(BoundJoin join, IndexPlan plan, IndexPlan.Search search) {
        this.build = plan.build();
        this.layout = join.layout(build, true);
        this.start = search.start() == null ? null : Bound.of(join, build, search.start(), true);
        this.end = search.end() == null ? null : Bound.of(join, build, search.end(), false);
        this.checks = search.checks();
        this.hasKeys = join.hasKeys() || search.words() != null;
        this.stopsAtFirst =
                !join.emitsPairs() || (join.semantics().keepsOneMatch() && (start == null || plan.asOf() != null));
        this.linksRanks = join.semantics().keepsOneMatch() && !stopsAtFirst && end == null;
        this.seed = Seeds.SORT.of(join.seed());

        BySide<Expr> words = search.words();
        this.wordColumns = BySide.of(
                side -> words == null ? NONE : join.input(side).carried().indexOf(words.get(side)));
        this.wordOffset = words == null ? 0 : layout.offsetOf(wordColumns.get(build));
        this.nullableColumns = BySide.of(side -> Stream.of(
                        Stream.ofNullable(words).map(both -> both.get(side)),
                        search.inequalities()
                                .map(inequality -> inequality.keys().get(side)),
                        plan.nullableKeys().stream().filter(_ -> side != build))
                .flatMap(values -> values)
                .filter(Expr::nullable)
                .mapToInt(join.input(side).carried()::indexOf)
                .toArray());

        IndexPlan.Order order = plan.order();
        this.rankOffset = order == null
                ? NONE
                : layout.offsetOf(join.input(build).carried().indexOf(order.position()));
        this.rankFlip = order != null && order.prefersFirst() ? -1 : 0;
        this.keyOffset = start != null ? start.keyOffset() : rankOffset;
        this.keyFlip = start != null ? start.flip() : rankFlip;
        this.endOffset = end != null ? end.keyOffset() : rankOffset;
        this.endFlip = end != null ? end.flip() : rankFlip;
        this.ranksTies = plan.asOf() != null;
    }

    long word(long row) {
        return Raw.getLong(row + wordOffset);
    }

    long[] words(KeyedRows probe) {
        int column = wordColumns.get(build.other());
        return column == NONE ? probe.words : probe.columns.vectors[column].values();
    }

    /** Keys are ordered by this, which is one-to-one and spreads them evenly. */
    long hash(long word) {
        return KeyHash.of(word, seed);
    }

    /** Returns what orders the rows of one key. */
    long key(long row) {
        return keyOffset == NONE ? 0 : Raw.getLong(row + keyOffset) ^ keyFlip;
    }

    /** Returns what is greater for a row whose position is preferred. */
    long rank(long row) {
        return rankOffset == NONE ? 0 : Raw.getLong(row + rankOffset) ^ rankFlip;
    }

    boolean hasLinks() {
        return end != null || linksRanks;
    }

    /** Returns what an entry is linked by: the end of its interval, or its rank. */
    long end(long row) {
        return Raw.getLong(row + endOffset) ^ endFlip;
    }

    /** Tells whether rows with equal keys may stand for different values. */
    boolean hasInexactKeys() {
        return start != null && !start.inequality().exact();
    }

    /** Returns one worker's order of the rows whose hashes and keys are equal, or null if they need none. */
    @Nullable
    LongBinaryOperator tieBreaker() {
        if (start == null || !(ranksTies || hasInexactKeys())) {
            return null;
        }
        Bound.Values values = start.values();
        return (row, other) -> {
            int order = values.breakTie(row, other);
            return order != 0 || !ranksTies ? order : Long.compare(rank(row), rank(other));
        };
    }

    /** Returns the columns in which a null means that a row can match nothing here. */
    int[] nullableColumns(Side side) {
        return nullableColumns.get(side);
    }

    boolean canMatch(Chunk probe, int row) {
        for (int column : nullableColumns(build.other())) {
            if (probe.vectors[column].isNull(row)) {
                return false;
            }
        }
        return true;
    }

    /** Lists the rows whose words a table of unique keys has found, with their values, but for those that need not be sought. */
    int listFound(ProbeState state, Chunk probe, long @Nullable [] settled, int[] rows, long[] values) {
        int count = state.nextCandidates();
        System.arraycopy(state.values, 0, values, 0, count);
        if (state.isOneToOne()) {
            listInOrder(rows, count);
        } else {
            System.arraycopy(state.rows, 0, rows, 0, count);
        }
        return keepSought(probe, settled, rows, values, count);
    }

    /** As {@link #listFound}, where all rows have the same value. */
    int listAll(long value, Chunk probe, long @Nullable [] settled, int[] rows, long[] values) {
        listInOrder(rows, probe.size);
        Arrays.fill(values, 0, probe.size, value);
        return keepSought(probe, settled, rows, values, probe.size);
    }

    private static void listInOrder(int[] rows, int count) {
        for (int row = 0; row < count; row++) {
            rows[row] = row;
        }
    }

    private int keepSought(Chunk probe, long @Nullable [] settled, int[] rows, long[] values, int count) {
        boolean dropsAny = settled != null;
        for (int column : nullableColumns(build.other())) {
            dropsAny |= probe.vectors[column].hasNulls;
        }
        int kept = dropsAny ? 0 : count;
        for (int i = kept; i < count; i++) {
            int row = rows[i];
            rows[kept] = row;
            values[kept] = values[i];
            kept += canMatch(probe, row) && (settled == null || settled[row] == CandidatePairs.NO_ROW) ? 1 : 0;
        }
        return kept;
    }

    Side build() {
        return build;
    }
}
