package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.vector.Chunk;
import org.jspecify.annotations.Nullable;

/** The candidates where no key has two rows and nothing is to be searched for: a plain table then leads straight to the row. */
final class UniqueLookup implements Candidates {
    private final Search search;
    private final JoinIndex table;
    private final ProbeState state;
    private @Nullable Chunk probe;

    UniqueLookup(Search search, JoinIndex table, TaskContext task) {
        this.search = search;
        this.table = table;
        this.state = task.probeState();
    }

    @Override
    public void start(KeyedRows batch, long @Nullable [] settled) {
        state.upcoming = batch.columns.upcoming;
        table.find(batch.words, batch.size(), state);
        probe = batch.columns;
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
        into.size = search.listFound(state, requireNonNull(probe), null, into.probeRows, into.buildRows);
    }

    @Override
    public void listSomeOfEach(CandidatePairs into) {
        listAll(into);
    }

    @Override
    public void close(long[] matches) {}
}
