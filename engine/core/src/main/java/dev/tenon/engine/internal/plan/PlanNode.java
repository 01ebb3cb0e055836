package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import java.util.List;
import java.util.stream.Stream;

/**
 * A step of a query, with its names resolved and its types settled. It says what is computed, and not yet how.
 *
 * <p>A node's expressions name a column by a {@link Side} and a number. Above a join, and above any filter, sort or limit over
 * it, those are the columns of the join's two inputs. Above any other node they are that node's own, as {@code LEFT}.
 */
public sealed interface PlanNode
        permits ScanNode, FilterNode, ProjectNode, JoinNode, AggregateNode, SortNode, LimitNode {
    List<PlanNode> inputs();

    /** Returns the same step over other inputs. */
    PlanNode withInputs(List<PlanNode> inputs);

    /** Returns its own columns. A join has none until a projection chooses them. */
    default Schema schema() {
        return inputs().getFirst().schema();
    }

    /** Tells whether its columns are its own, and not those of the two inputs of a join. */
    default boolean hasOwnColumns() {
        return switch (this) {
            case JoinNode _ -> false;
            case ScanNode _, ProjectNode _, AggregateNode _ -> true;
            case FilterNode _, SortNode _, LimitNode _ -> inputs().getFirst().hasOwnColumns();
        };
    }

    /** Tells whether it is a scan, with or without a filter, which a join reads itself. */
    default boolean isScan() {
        return (this instanceof FilterNode filter ? filter.input() : this) instanceof ScanNode;
    }

    /** Returns the rows that its sources have to read, or -1 when unknown. */
    default long rowsToRead() {
        long sum = 0;
        for (PlanNode input : inputs()) {
            long rows = input.rowsToRead();
            sum = sum < 0 || rows < 0 || sum + rows < 0 ? -1 : sum + rows;
        }
        return sum;
    }

    /** Returns one of its own columns, as the node above names it. */
    default Expr.Input column(int index) {
        return new Expr.Input(Side.LEFT, index, schema().field(index));
    }

    /** Returns one of its own columns in the type that its value had before it was {@linkplain TypeRules#storable stored}. */
    default Expr column(int index, Type computed) {
        Expr stored = column(index);
        return stored.type().equals(computed) ? stored : new Expr.Call(Operator.CAST, computed, List.of(stored));
    }

    /** Returns the rows to expect at most, or -1 when unknown. */
    default long estimatedRows() {
        return inputs().getFirst().estimatedRows();
    }

    /** Returns the rows that it is known or predicted to give, or -1. */
    default long expectedRows() {
        return estimatedRows();
    }

    /** Tells whether a value over its rows may be null, also by the padding of an outer join. */
    default boolean mayBeNull(Expr value) {
        return value.nullable();
    }

    /** As {@link #mayBeNull}, but by what the sources know of their rows now, and not by what their schemas allow. */
    default boolean mayHoldNull(Expr value) {
        return mayBeNull(value.substitute(column -> new Expr.Input(
                column.side(),
                column.column(),
                new Field(
                        column.field().name(),
                        column.field().type(),
                        column.nullable() && columnMayHoldNull(column)))));
    }

    /** Answers {@link #mayHoldNull} for one column, apart from padding. */
    default boolean columnMayHoldNull(Expr.Input column) {
        return inputs().getFirst().columnMayHoldNull(column);
    }

    /** Returns this node and all below it. */
    default Stream<PlanNode> nodes() {
        return Stream.concat(Stream.of(this), inputs().stream().flatMap(PlanNode::nodes));
    }

    /** Tells whether some of its rows come from an estimate's sample, which should stream past all other inputs. */
    default boolean isSampled() {
        return this instanceof ScanNode scan
                ? scan.source().isSampled()
                : inputs().stream().anyMatch(PlanNode::isSampled);
    }

    default int joins() {
        return (int) nodes().filter(JoinNode.class::isInstance).count();
    }

    /** Returns how many pipelines run at once to give its rows. */
    default int pipelines() {
        return pipelines(false);
    }

    /** A filter cannot move below a limit, which therefore ends a pipeline of its own. */
    private int pipelines(boolean isFiltered) {
        return switch (this) {
            case ScanNode _ -> 1;
            case JoinNode _ ->
                1
                        + inputs().stream()
                                .mapToInt(input -> input.isScan() ? 0 : input.pipelines())
                                .sum();
            case LimitNode _ -> inputs().getFirst().pipelines() + (isFiltered ? 1 : 0);
            case AggregateNode _ -> inputs().getFirst().pipelines();
            case FilterNode _ -> inputs().getFirst().pipelines(true);
            case ProjectNode _, SortNode _ -> inputs().getFirst().pipelines(isFiltered);
        };
    }

    /** Returns what a message calls it, safe to print. */
    default String name() {
        return "a join";
    }
}
