package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.memory.internal.vector.Chunk;

/** Emits a left join's unmatched rows between its pairs, where the order of the left input has them. For one worker. */
final class UnmatchedInPlace {
    private final CandidatePairs pairs;

    // A batch of pairs and the unmatched rows among them, which together may be more than a batch.
    private final int[] probeRows;
    private final long[] buildRows;
    private int size;
    private int emitted;

    /** The rows before this one have been looked at. */
    private int nextRow;

    UnmatchedInPlace(CandidatePairs pairs, TaskContext task) {
        int capacity = 2 * pairs.probeRows.length;
        task.memory().reserve((long) (Integer.BYTES + Long.BYTES) * capacity, "the rows in flight");
        this.pairs = pairs;
        this.probeRows = new int[capacity];
        this.buildRows = new long[capacity];
    }

    /** Starts on a probe batch. */
    void start() {
        nextRow = 0;
    }

    /** Emits the pairs, and those rows before {@code finishedEnd} that have no match. Some may be left pending. */
    void emit(Chunk probe, long[] matches, int finishedEnd) {
        size = 0;
        emitted = 0;
        for (int i = 0; i < pairs.size; i++) {
            addUnmatched(matches, pairs.probeRows[i]);
            probeRows[size] = pairs.probeRows[i];
            buildRows[size++] = pairs.buildRows[i];
        }
        addUnmatched(matches, finishedEnd);
        emitPending(probe);
    }

    boolean hasPending() {
        return emitted < size;
    }

    void emitPending(Chunk probe) {
        pairs.size = Math.min(size - emitted, pairs.probeRows.length);
        System.arraycopy(probeRows, emitted, pairs.probeRows, 0, pairs.size);
        System.arraycopy(buildRows, emitted, pairs.buildRows, 0, pairs.size);
        emitted += pairs.size;
        pairs.emitPadded(probe, false);
    }

    private void addUnmatched(long[] matches, int end) {
        for (; nextRow < end; nextRow++) {
            if (matches[nextRow] == CandidatePairs.NO_ROW) {
                probeRows[size] = nextRow;
                buildRows[size++] = CandidatePairs.NO_ROW;
            }
        }
    }
}
