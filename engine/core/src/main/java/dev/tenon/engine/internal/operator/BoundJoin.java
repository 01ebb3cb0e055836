package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.TextUse;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.memory.internal.scan.ScanFilter;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A join with its names resolved, its types settled and each condition in its place. It says nothing yet of how it runs.
 *
 * @param keyComparisons the equality of each key, in the form in which it is compared
 * @param keyChecks what confirms a hit where a word is only a hash
 * @param conditions what else a pair must meet to be a match
 * @param filters what a joined row must meet to be emitted
 * @param prepared the right side's table, if it is built already
 * @param index how candidates are found, if not by hashing alone
 */
public record BoundJoin(
        JoinSemantics semantics,
        JoinOptions options,
        Input left,
        Input right,
        KeyFormat keyFormat,
        List<Expr> keyComparisons,
        List<Expr> keyChecks,
        List<Expr> conditions,
        List<Expr> filters,
        List<Expr> outputs,
        long limit,
        long seed,
        @Nullable Prepared prepared,
        @Nullable IndexPlan index,
        List<String> warnings)
        implements PipelineSource {

    /**
     * One side of a join.
     *
     * @param filters what drops a row as it is read
     * @param wanted what the source is told of the rows that will be kept. It belongs to one run, which adds to it
     * @param expectedRows how many rows should pass the filters, or -1 if that has not been estimated
     * @param carried the values that travel with a row, because something after the table needs them
     */
    public record Input(
            Side side,
            Scannable source,
            List<Expr> filters,
            List<Expr> keys,
            List<Expr> carried,
            RowLayout buildLayout,
            RowLayout probeLayout,
            List<TextUse> textUses,
            ScanFilter wanted,
            long expectedRows) {
        public static List<RowLayout.Slot> slots(List<Expr> carried) {
            return carried.stream()
                    .map(value -> new RowLayout.Slot(value.type().physicalType(), value.nullable()))
                    .toList();
        }

        public Input withKeys(List<Expr> others) {
            return new Input(
                    side, source, filters, others, carried, buildLayout, probeLayout, textUses, wanted, expectedRows);
        }

        /** Returns about how many bytes a row takes in one of this side's layouts. */
        public long rowBytes(RowLayout layout) {
            long bytes = layout.fixedBytes();
            for (Expr value : carried) {
                if (value.type().physicalType() == PhysicalType.BYTES && value instanceof Expr.Input column) {
                    bytes += source.estimatedValueBytes(column.column()) + Long.BYTES / 2;
                }
            }
            return bytes;
        }

        /** Returns the columns to read from the source, and last the position, if that is needed. */
        public List<Expr> scanned() {
            Set<Expr> columns = new LinkedHashSet<>();
            for (List<Expr> exprs : List.of(filters, keys, carried)) {
                collect(exprs, side, false, columns);
            }
            if (columns.remove(Expr.Input.position(side))) {
                columns.add(Expr.Input.position(side));
            }
            return List.copyOf(columns);
        }

        public List<Integer> scannedColumns() {
            return scanned().stream()
                    .filter(column -> !Expr.Input.isPosition(column))
                    .map(column -> ((Expr.Input) column).column())
                    .toList();
        }
    }

    /** A source that has a table built on it. */
    public interface Prepared extends Scannable {
        /** Returns the query that the table was built for, whose right side carries every column. */
        BoundJoin builtFor();
    }

    /** A source that lies in fragments. */
    public interface Distributed extends Scannable {
        /** Returns what stands for the rule that placed its rows, if that went by this input's keys, or else null. */
        @Nullable
        Object ruleFor(Input input);
    }

    /** Adds the values of one side that expressions start from: columns and, if asked, what is parsed from them. */
    public static void collect(List<Expr> exprs, Side side, boolean parsed, Set<Expr> into) {
        for (Expr expr : exprs) {
            if (!(expr instanceof Expr.Input) && !(parsed && expr.parsesInput())) {
                collect(expr.operands(), side, parsed && !expr.guardsOperands(), into);
            } else if (expr.reads(side) && !expr.equals(JoinSemantics.MARK)) {
                into.add(expr);
            }
        }
    }

    @Override
    public List<Input> inputs() {
        return List.of(left, right);
    }

    public Input input(Side side) {
        return side.pick(left, right);
    }

    /** Returns a side's keys in the form in which they are compared. */
    public List<Expr> comparedKeys(Side side) {
        return keyComparisons.stream()
                .map(key -> key.operands().get(side.pick(0, 1)))
                .toList();
    }

    /** Returns about how many bytes both inputs hold as stored rows, or -1 if either is a stream or a join. */
    public long inputBytes() {
        double bytes = 0;
        for (Input input : List.of(left, right)) {
            if (!input.source().isRepeatable()) {
                return -1;
            }
            bytes += (double) input.source().estimatedRows() * (double) input.rowBytes(input.buildLayout());
        }
        return (long) bytes;
    }

    /** A join without keys gives all rows the same constant. */
    public boolean hasKeys() {
        return keyComparisons.stream().anyMatch(key -> key.reads(Side.LEFT));
    }

    /** Tells whether it has neither a key nor an inequality to narrow the pairs by. */
    public boolean comparesAllPairs() {
        return !hasKeys() && (index == null || index.scansWholeKeys());
    }

    /** Returns how many pairs of rows the inputs should make, or a negative number if that is unknown. */
    public double allPairs() {
        return inputs().stream()
                .mapToDouble(input -> input.expectedRows >= 0 ? input.expectedRows : input.source.estimatedRows())
                .reduce((one, other) -> one < 0 || other < 0 ? -1 : one * other)
                .orElseThrow();
    }

    /** Tells whether a hit has to be confirmed. Words that are not hashes are equal only if the keys are, whatever the probe side holds. */
    public boolean checksKeys(boolean buildHasHashed) {
        return !keyChecks.isEmpty() && (buildHasHashed || !keyFormat.parts().equals(List.of(KeyFormat.Part.BYTES)));
    }

    public boolean tracksMatches(Side side) {
        return semantics.tracksMatches(side);
    }

    public boolean preservesUnmatched(Side side) {
        return semantics.preservesUnmatched(side);
    }

    public boolean emitsPairs() {
        return semantics.emitsPairs();
    }

    /** Returns the carried values of a side that something still needs if the keys go unchecked. */
    public Set<Expr> neededUnchecked(Side side) {
        Set<Expr> needed = new HashSet<>();
        for (List<Expr> exprs : List.of(conditions, filters, outputs)) {
            collect(exprs, side, prepared == null || side == Side.LEFT, needed);
        }
        return needed;
    }

    /** Returns the format in which a side's rows are stored. Only the build side needs room for a match mark. */
    public RowLayout layout(Side side, boolean builds) {
        return builds ? input(side).buildLayout() : input(side).probeLayout();
    }

    /** Tells whether rows with equal keys lie in fragments of the same number on both sides. */
    public boolean isCoPartitioned() {
        Object rule = left.source() instanceof Distributed table ? table.ruleFor(left) : null;
        return rule != null && right.source() instanceof Distributed table && rule.equals(table.ruleFor(right));
    }
}
