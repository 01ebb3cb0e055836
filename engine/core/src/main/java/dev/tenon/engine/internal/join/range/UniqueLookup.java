package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import org.jspecify.annotations.Nullable;

/**
 * The candidates where a key has only one that counts, and nothing is to be searched for. A plain table then leads straight to
 * the row. If that has just one value beside its key and position, the table holds the value, which spares a cache miss. Rows
 * are then made up for each batch, with no position, since there is nothing left for it to decide.
 */
final class UniqueLookup implements Candidates {
    private static final int INLINE_ROW_BYTES = 3 * Long.BYTES;

    private final Search search;
    private final JoinIndex table;
    private final ProbeState state;
    private final int inlineOffset;
    private final long madeRows;
    private @Nullable KeyedRows batch;

    /** {@code inlineOffset} is where in a row the table's values belong, or 0 if they are addresses. */
    UniqueLookup(Search search, JoinIndex table, int inlineOffset, TaskContext task) {
        this.search = search;
        this.table = table;
        this.state = task.probeState();
        this.inlineOffset = inlineOffset;
        this.madeRows = inlineOffset == 0
                ? 0
                : task.memory()
                        .allocate((long) INLINE_ROW_BYTES * task.memoryPlan().chunkRows(), "the rows in flight")
                        .address();
    }

    /** Returns the offset of the one value that a table can hold in place of a row, or 0. */
    static int inlineOffset(BoundJoin join, Side build) {
        RowLayout layout = join.layout(build, true);
        int position = join.input(build).carried().indexOf(Expr.Input.position(build));
        boolean isThreeWords = layout.fixedBytes() == INLINE_ROW_BYTES
                && layout.shapes().size() - (layout.wordColumn() == RowLayout.NO_COLUMN ? 0 : 1) == 2;
        return isThreeWords && position >= 0 ? INLINE_ROW_BYTES - layout.offsetOf(position) : 0;
    }

    @Override
    public void start(KeyedRows rows, long @Nullable [] settled) {
        batch = rows;
        state.upcoming = rows.columns.upcoming;
        table.find(rows.words, rows.size(), state);
    }

    @Override
    public boolean hasMore() {
        return state.hasCandidates();
    }

    @Override
    public int firstOpenRow() {
        return 0;
    }

    @Override
    public void listAll(CandidatePairs into) {
        KeyedRows rows = requireNonNull(batch);
        into.size = search.listFound(state, rows.columns, null, into.probeRows, into.buildRows);
        for (int i = 0; inlineOffset != 0 && i < into.size; i++) {
            long row = madeRows + (long) i * INLINE_ROW_BYTES;
            Raw.putLong(row, rows.words[into.probeRows[i]]);
            Raw.putLong(row + inlineOffset, into.buildRows[i]);
            into.buildRows[i] = row;
        }
    }

    @Override
    public void listSomeOfEach(CandidatePairs into) {
        listAll(into);
    }

    @Override
    public void close(long[] matches) {}

    @Override
    public void clear() {}
}
