package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.memory.Schema;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Joins two inputs.
 *
 * @param keys an equality for each key, of a left and a right value in the form in which they are compared. A join
 *     with none has yet to pass through the {@link Optimizer}
 * @param conditions what else a pair must meet to be a match
 * @param control how the caller follows and steers this join
 * @param warnings what binding it gave reason to warn of
 * @param expectedRows the rows that a sample predicts, or -1
 */
public record JoinNode(
        PlanNode left,
        PlanNode right,
        JoinSemantics semantics,
        List<Expr> keys,
        List<Expr> conditions,
        JoinOptions options,
        RunControl control,
        List<String> warnings,
        long expectedRows)
        implements PlanNode {
    private static final Expr ALL_PAIRS =
            new Expr.Call(Operator.EQUAL, Type.BOOLEAN, Collections.nCopies(2, new Expr.Literal(Type.INTEGER, "0")));

    /** Returns a join that leaves all choices to the planner, also that of its keys. */
    public static JoinNode of(PlanNode left, PlanNode right, JoinSemantics semantics, List<Expr> conditions) {
        return new JoinNode(
                left, right, semantics, List.of(), conditions, JoinOptions.DEFAULT, RunControl.NONE, List.of(), -1);
    }

    /** Returns this join with its equalities as keys. If it has none, all rows get the same key, so that every pair meets. */
    public JoinNode withKeysFromConditions() {
        List<Expr> found = new ArrayList<>(trueKeys());
        List<Expr> rest = new ArrayList<>();
        conditions.stream()
                .flatMap(term -> Predicates.factored(term).stream())
                .forEach(term -> asKey(term).ifPresentOrElse(found::add, () -> rest.add(term)));
        return new JoinNode(
                left,
                right,
                semantics,
                found.isEmpty() ? List.of(ALL_PAIRS) : found,
                rest,
                options,
                control,
                warnings,
                expectedRows);
    }

    /** Returns an equality of a left and a right value with its operands in that order, or nothing for any other term. */
    static Optional<Expr> asKey(Expr term) {
        if (!(term instanceof Expr.Call call)
                || (call.operator() != Operator.EQUAL && call.operator() != Operator.NOT_DISTINCT)) {
            return Optional.empty();
        }
        return Optional.ofNullable(Predicates.bySide(
                        call.operands().getFirst(), call.operands().getLast()))
                .map(key -> new Expr.Call(call.operator(), Type.BOOLEAN, List.of(key.left(), key.right())));
    }

    /** Returns the keys that tell rows apart. */
    List<Expr> trueKeys() {
        return keys.stream().filter(key -> !key.equals(ALL_PAIRS)).toList();
    }

    JoinNode expecting(long rows) {
        return new JoinNode(left, right, semantics, keys, conditions, options, control, warnings, rows);
    }

    public JoinNode withOptions(JoinOptions other) {
        return new JoinNode(left, right, semantics, keys, conditions, other, control, warnings, expectedRows);
    }

    public PlanNode input(Side side) {
        return side.pick(left, right);
    }

    public JoinNode with(PlanNode newLeft, PlanNode newRight, List<Expr> newConditions) {
        return new JoinNode(
                newLeft, newRight, semantics, keys, newConditions, options, control, warnings, expectedRows);
    }

    @Override
    public List<PlanNode> inputs() {
        return List.of(left, right);
    }

    @Override
    public PlanNode withInputs(List<PlanNode> inputs) {
        return with(inputs.getFirst(), inputs.getLast(), conditions);
    }

    @Override
    public Schema schema() {
        throw new IllegalStateException("a join's columns are those of its two inputs");
    }

    /** Most joins follow a foreign key, and give about as many rows as their larger side. */
    @Override
    public long estimatedRows() {
        if (expectedRows >= 0) {
            return expectedRows;
        }
        long leftRows = left.estimatedRows();
        long rightRows = semantics.emitsPairs() ? right.estimatedRows() : 0;
        if (semantics.keepsOneMatch() && !semantics.tracksMatches(Side.RIGHT)) {
            return leftRows;
        }
        return leftRows < 0 || rightRows < 0 ? -1 : Math.max(leftRows, rightRows);
    }

    @Override
    public boolean mayBeNull(Expr value) {
        // No row has both sides padded.
        if (value instanceof Expr.Call call
                && call.operator() == Operator.COALESCE
                && !value.nullable()
                && Stream.of(Side.values())
                        .allMatch(side -> call.operands().stream().anyMatch(operand -> !operand.reads(side)))) {
            return false;
        }
        return value.nullable()
                || Stream.of(Side.values())
                        .anyMatch(side -> semantics.emitsPairs() && semantics.pads(side) && value.reads(side));
    }

    @Override
    public boolean columnMayHoldNull(Expr.Input column) {
        return input(column.side()).mayHoldNull(column.on(Side.LEFT));
    }
}
