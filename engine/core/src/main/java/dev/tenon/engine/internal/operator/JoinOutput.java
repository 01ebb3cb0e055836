package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.JoinSemantics.PreservedRows;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one place that turns what an algorithm finds into a join's rows, for one worker. An algorithm reports two things:
 * pairs that match, and rows that are <em>finished</em>, which means that they have met all their candidates. This class
 * knows which finished rows the join type wants, and pads them with nulls.
 *
 * <p>Each method emits one batch at most, and a step may emit only one.
 */
public final class JoinOutput {
    /** The values that the left side carries, then those of the right. */
    final Chunk joined;

    /** Where expressions over the joined rows run. */
    final Program.Environment environment;

    /** Whether this worker has found any pair that matches. */
    boolean hasMatched;

    private final TaskContext task;
    private final BoundJoin join;
    private final boolean early;
    private final BySide<Vector[]> vectors;
    private final Projection projection;
    private final Map<BuildSide, JoinProbe> probes = new HashMap<>();
    /** In a mark join, whether each row had a match. */
    private final long @Nullable [] marks;

    private final int[] chosen;
    private long[] chosenAddresses = {};
    private @Nullable DictionaryProbe dictionaryProbe;

    /** In an {@code early} join, a semi join's row comes out at its first match, and not when it is finished. */
    JoinOutput(TaskContext task, BoundJoin join, boolean early, RowLimit limit, Output.Writer writer) {
        Map<Expr, Vector> inputs = new HashMap<>();
        this.task = task;
        this.join = join;
        this.early = early;
        this.vectors = BySide.of(side -> task.chunk(join.input(side).carried(), inputs).vectors);
        Vector[] mark = task.chunk(join.semantics().marks() ? List.of(JoinSemantics.MARK) : List.of(), inputs).vectors;
        this.marks = mark.length == 0 ? null : mark[0].values();
        this.joined = new Chunk(
                Stream.of(vectors.left(), vectors.right(), mark)
                        .flatMap(Stream::of)
                        .toArray(Vector[]::new),
                task.memoryPlan().chunkRows());
        // All other text has been parsed while it was read.
        this.environment = task.environment(inputs, _ -> "a joined row");
        this.projection = new Projection(join.filters(), limit, join.outputs(), environment, writer);
        this.chosen = new int[joined.capacity];
    }

    /** Returns this worker's probe for a build side. A join of many buckets uses the same few again and again. */
    public JoinProbe joinProbe(BuildSide build) {
        return probes.computeIfAbsent(
                build, _ -> new JoinProbe(join, build, join.checksKeys(build.hashed()), this, task.probeState()));
    }

    /** Starts on a batch with a table that no longer changes. Returns the probe that is busy with it, or null unless its codes serve. */
    public @Nullable JoinProbe startOnCodes(BuildSide build, JoinIndex table, KeyedRows batch) {
        Vector key = batch.key;
        if (key == null || key.dictionary(batch.size()) == null || !DictionaryProbe.suits(join, build, table)) {
            return null;
        }
        if (dictionaryProbe == null || !dictionaryProbe.table.equals(table)) {
            dictionaryProbe = new DictionaryProbe(task, join, build, table, this);
        }
        return dictionaryProbe.start(batch, key);
    }

    /** Returns the rows that this worker has emitted. */
    public long rowsOut() {
        return projection.rowsOut();
    }

    Vector[] vectors(Side side) {
        return vectors.get(side);
    }

    /** Takes the matching pairs that {@link #joined} holds. */
    void emitPairs() {
        projection.emit(joined);
    }

    /** Makes a side's values null in the listed rows of {@link #joined}. */
    void pad(Side side, int[] rows, int count) {
        for (Vector vector : vectors(side)) {
            for (int i = 0; i < count; i++) {
                vector.setNull(rows[i]);
            }
        }
    }

    /** Takes a batch of finished rows. */
    public void finish(Side side, Chunk rows, boolean[] matched) {
        boolean wanted = preserved(side) == PreservedRows.MATCHED;
        assert preserved(side) != PreservedRows.NONE;
        int count = 0;
        for (int row = 0; row < rows.size; row++) {
            chosen[count] = row;
            count += matched[row] == wanted || marks != null ? 1 : 0;
        }
        for (int row = 0; marks != null && row < rows.size; row++) {
            marks[row] = matched[row] ? 1 : 0;
        }
        emitChosen(side, rows, count);
    }

    /** Takes the rows of a batch that cannot match anything, which are all but the listed ones. Those ascend. */
    public void finishAllBut(Side side, Chunk rows, int[] listed, int listedCount) {
        if (preserved(side) != PreservedRows.UNMATCHED) {
            return;
        }
        int count = 0;
        for (int row = 0, next = 0; row < rows.size; row++) {
            int isListed = next < listedCount && listed[next] == row ? 1 : 0;
            chosen[count] = row;
            count += 1 - isListed;
            next += isListed;
        }
        if (marks != null) {
            Arrays.fill(marks, 0, count, 0);
        }
        emitChosen(side, rows, count);
    }

    /** Tells whether finished rows of a side can still yield anything, and so are worth reading again. */
    public boolean wantsFinished(Side side) {
        return preserved(side) == PreservedRows.UNMATCHED || (preserved(side) == PreservedRows.MATCHED && !early);
    }

    /** Takes stored rows that are finished, and whose marks tell whether they matched. It uses up the addresses. */
    public void finishStored(Side side, RowLayout layout, long[] rows, int count) {
        if (marks != null && wantsFinished(side)) {
            for (int i = 0; i < count; i++) {
                marks[i] = RowLayout.isMarked(rows[i]) ? 1 : 0;
            }
            emitStored(side, layout, rows, count);
        } else if (wantsFinished(side)) {
            emitStored(side, layout, rows, RowLayout.retain(rows, count, preserved(side) == PreservedRows.MATCHED));
        }
    }

    /** Takes stored rows of an early join that have just probed. Their marks still tell only of earlier matches. */
    public void reportProbed(
            Side side, RowLayout layout, long[] rows, int count, IntPredicate matchedNow, boolean finished) {
        assert early && marks == null;
        boolean wantsMatched = preserved(side) == PreservedRows.MATCHED;
        if (!wantsMatched && !(finished && wantsFinished(side))) {
            return;
        }
        chosenAddresses = chosenAddresses.length == 0 ? task.longs() : chosenAddresses;
        int wanted = 0;
        for (int i = 0; i < count; i++) {
            chosenAddresses[wanted] = rows[i];
            wanted += !RowLayout.isMarked(rows[i]) && matchedNow.test(i) == wantsMatched ? 1 : 0;
        }
        emitStored(side, layout, chosenAddresses, wanted);
    }

    /** Takes build rows of an early join that a probe has just been the first to match. */
    void reportFirstMatches(Side side, RowLayout layout, long[] rows, int count) {
        if (preserved(side) == PreservedRows.MATCHED) {
            emitStored(side, layout, rows, count);
        }
    }

    private PreservedRows preserved(Side side) {
        return join.semantics().preserved(side);
    }

    private void emitChosen(Side side, Chunk rows, int count) {
        Vector[] own = vectors(side);
        for (int column = 0; column < own.length; column++) {
            own[column].takeOver(rows.vectors[column], chosen, count);
        }
        emitPadded(side, count);
    }

    private void emitStored(Side side, RowLayout layout, long[] rows, int count) {
        Vector[] own = vectors(side);
        for (int column = 0; column < own.length; column++) {
            layout.read(column, rows, count, own[column]);
        }
        emitPadded(side, count);
    }

    private void emitPadded(Side side, int count) {
        for (Vector vector : vectors(side.other())) {
            vector.fillWithNulls(count);
        }
        joined.size = count;
        projection.emit(joined);
    }
}
