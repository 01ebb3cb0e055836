package dev.tenon.engine.internal.driver;

import dev.tenon.engine.Goal;
import dev.tenon.engine.internal.bind.Binder;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.output.BatchOutput;
import dev.tenon.engine.internal.plan.JoinNode;
import dev.tenon.engine.internal.plan.LimitNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.engine.internal.stored.SpooledSource;
import dev.tenon.memory.Batch;
import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.text.Messages;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks for a duplicate key by joining a side with itself, so that the search spills as any join does. */
public final class UniquenessCheck {
    private UniquenessCheck() {}

    /** The side has to be a scan that can be repeated. */
    public static void require(Engine engine, JoinSpec spec, Side side) {
        Scannable source = engine.sourceOf(spec.input(side));
        ScanNode numbered = new ScanNode(source.numbersRows() ? source : new NumberedSource(source));
        List<Expr> keys = new Binder(spec)
                .keys().stream().map(key -> key.operands().get(side.pick(0, 1))).toList();
        if (keys.isEmpty()) {
            throw new InvalidJoinException("only keys can be checked for duplicates, and the join has none");
        }
        List<Expr> numbers = List.of(Expr.Input.rowNumber(Side.LEFT), Expr.Input.rowNumber(Side.RIGHT));
        JoinNode self = new JoinNode(
                numbered,
                numbered,
                JoinSemantics.INNER,
                keys.stream()
                        .map(key -> TypeRules.keyComparison(
                                key.on(Side.LEFT),
                                key.on(Side.RIGHT),
                                spec.match().nullsEqual()))
                        .toList(),
                List.of(new Expr.Call(Operator.LESS, Type.BOOLEAN, numbers)),
                JoinOptions.DEFAULT.withGoal(Goal.TOTAL_TIME),
                spec.control(),
                List.of(),
                -1);
        ProjectNode shown = ProjectNode.of(
                LimitNode.over(self, 1),
                Stream.concat(
                                numbers.stream(),
                                keys.stream().flatMap(Expr::columns).map(column -> column.on(Side.RIGHT)))
                        .toList());
        engine.run(
                engine.planner().plan(shown),
                Delivery.STREAMED,
                task -> new BatchOutput(task, shown.schema(), () -> pair -> {
                    throw duplicate(source, side, pair);
                }));
    }

    private static DataException duplicate(Scannable source, Side side, Batch pair) {
        String key = IntStream.range(2, pair.schema().size())
                .mapToObj(column -> spell(pair.get(column, 0)))
                .collect(Collectors.joining(", "));
        // The copy of a stream, which may be a table, has its rows in no particular order.
        String rows = source instanceof Table || source instanceof SpooledSource
                ? ""
                : ", in rows " + (pair.getLong(0, 0) + 1) + " and " + (pair.getLong(1, 0) + 1) + " of its data";
        return new DataException("the " + side + " input (" + source.name() + ") has the key " + key + " more than once"
                + rows + "; remove the duplicate, or add a column to the key");
    }

    /** Spells the value of a key for a message. */
    static String spell(@Nullable Object value) {
        return switch (value) {
            case null -> "null";
            case byte[] bytes -> Messages.quote(HexFormat.of().formatHex(bytes));
            default -> Messages.quote(value.toString());
        };
    }
}
