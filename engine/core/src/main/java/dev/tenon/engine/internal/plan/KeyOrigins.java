package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Traces the keys of a plan's joins back to their sources, where they can be sampled. */
public final class KeyOrigins {
    /** A value over the columns of one scan. */
    private record Origin(ScanNode scan, Expr value) {}

    /** A join of two scans on some keys. It is {@code whole} if nothing else narrows the join that they come from. One without keys stays as it is. */
    public record ScanJoin(JoinNode join, boolean whole) {}

    private KeyOrigins() {}

    /** Returns a join for each pair of sources that a join of the plan compares. */
    public static List<ScanJoin> of(PlanNode plan) {
        List<ScanJoin> joins = new ArrayList<>();
        plan.nodes()
                .filter(JoinNode.class::isInstance)
                .map(JoinNode.class::cast)
                .forEach(join -> {
                    if (join.trueKeys().isEmpty()) {
                        joins.add(new ScanJoin(join, true));
                    }
                    Map<List<ScanNode>, List<Expr>> keys = new LinkedHashMap<>();
                    for (Expr key : join.keys()) {
                        List<Origin> pair = key.operands().stream()
                                .flatMap(value -> trace(join, value).stream())
                                .toList();
                        if (pair.size() == 2) {
                            keys.computeIfAbsent(pair.stream().map(Origin::scan).toList(), _ -> new ArrayList<>())
                                    .add(new Expr.Call(
                                            Operator.EQUAL,
                                            Type.BOOLEAN,
                                            List.of(
                                                    pair.getFirst().value,
                                                    pair.getLast().value.on(Side.RIGHT))));
                        }
                    }
                    keys.forEach((scans, own) -> joins.add(new ScanJoin(
                            JoinNode.of(scans.getFirst(), scans.getLast(), join.semantics(), own)
                                    .withKeysFromConditions(),
                            own.size() == join.keys().size()
                                    && join.conditions().stream()
                                            .allMatch(term -> Predicates.asOrdering(term) == null))));
                });
        return joins;
    }

    private static Optional<Origin> trace(PlanNode node, Expr value) {
        return switch (node) {
            case ScanNode scan -> Optional.of(new Origin(scan, value)).filter(_ -> value.reads(Side.LEFT));
            case ProjectNode project -> trace(project.input(), project.inline(value));
            case FilterNode _, SortNode _, LimitNode _ -> trace(node.inputs().getFirst(), value);
            case AggregateNode _ -> Optional.empty();
            case JoinNode join ->
                value.reads(Side.LEFT) == value.reads(Side.RIGHT)
                                || value.columns().anyMatch(column -> column.column() < 0)
                        ? Optional.empty()
                        : trace(value.reads(Side.LEFT) ? join.left() : join.right(), value.on(Side.LEFT));
        };
    }
}
