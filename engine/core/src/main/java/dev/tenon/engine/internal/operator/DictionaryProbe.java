package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.hashing.internal.ResolvedIndex;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.CodeMemo;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Joins one worker's dictionary-encoded keys on their codes. Each entry of a dictionary is hashed, looked up and compared with
 * its match's key once. A row then takes the match of its code, and needs no check.
 */
final class DictionaryProbe {
    final JoinIndex table;

    private final TaskContext task;
    private final BuildSide build;
    private final int keyColumn;
    private final KeyEncoder encoder;
    private final ProbeState state;
    private final Vector buildKeys;
    private final CodeMemo memo;
    private final long[] matches;
    private final JoinProbe unchecked;

    DictionaryProbe(TaskContext task, BoundJoin join, BuildSide build, JoinIndex table, JoinOutput output) {
        int capacity = task.memoryPlan().chunkRows();
        task.memory().reserve((long) KeyEncoder.BYTES_PER_ROW * capacity, "the rows in flight");
        this.table = table;
        this.task = task;
        this.build = build;
        this.keyColumn = keyColumn(join, build);
        this.encoder = new KeyEncoder(join.keyFormat(), capacity);
        this.state = task.probeState();
        this.buildKeys = Chunk.allocate(List.of(PhysicalType.BYTES), capacity, task.memory()).vectors[0];
        this.memo = new CodeMemo(task.memory(), task.memoryPlan().memoBytes(), this::lookUp);
        this.matches = task.longs();
        this.unchecked = new JoinProbe(join, build, false, output, state);
    }

    /** Tells whether a code's match is one stored row, which holds its key. */
    static boolean suits(BoundJoin join, BuildSide build, JoinIndex table) {
        return table.givesOneLastingValue() && keyColumn(join, build) >= 0;
    }

    /** Starts on a batch and returns the probe that is busy with it, or returns null if the batch's codes do not pay. */
    @Nullable
    JoinProbe start(KeyedRows batch, Vector key) {
        if (!memo.recall(key, batch.size(), matches)) {
            return null;
        }
        task.metrics().add(Counter.ROWS_JOINED_ON_CODES, batch.size());
        unchecked.start(new KeyedRows(batch.columns, matches), ResolvedIndex.INSTANCE);
        return unchecked;
    }

    private static int keyColumn(BoundJoin join, BuildSide build) {
        return build.stored().indexOf(join.input(build.side()).keys().getFirst());
    }

    private long[] lookUp(Vector entries, int count) {
        table.find(encoder.encode(new Vector[] {entries}, count), count, state);
        int found = state.nextCandidates();
        build.layout().read(keyColumn, state.values, found, buildKeys);
        Arrays.fill(matches, 0, count, 0);
        for (int i = 0; i < found; i++) {
            int entry = state.isOneToOne() ? i : state.rows[i];
            long length = entries.lengths()[entry];
            if (length == buildKeys.lengths()[i]
                    && Raw.equal(entries.values()[entry], buildKeys.values()[i], length)) {
                matches[entry] = state.values[i];
            }
        }
        return matches;
    }
}
