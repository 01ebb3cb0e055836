package dev.tenon.engine.internal.bind;

import dev.tenon.engine.Match;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ExprBinder;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.plan.JoinNode;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.sql.From;
import dev.tenon.engine.internal.sql.Syntax;
import dev.tenon.memory.InvalidJoinException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a plan of a FROM clause, in the order in which it is written. Each join gives all columns of both its inputs. */
record FromBinder(Catalog catalog) {
    /** Rows, and the names of their columns. */
    record Bound(PlanNode node, Namespace names) {}

    Bound bind(From from) {
        return from.at().locating(() -> switch (from) {
            case From.Table table ->
                named(
                        catalog.find(table),
                        table.alias() != null ? table.alias() : table.isPath() ? stemOf(table.name()) : table.name(),
                        table.columns());
            case From.Derived derived ->
                named(new SelectBinder(derived.query(), catalog, null).result(), derived.alias(), derived.columns());
            case From.Join join -> join(join, bind(join.left()), bind(join.right()));
        });
    }

    /** Returns a projection of a join's left columns, then of its right ones or its mark, if it gives those. */
    static ProjectNode allColumns(JoinNode join) {
        List<Expr> values =
                new ArrayList<>(Expr.Input.allOf(Side.LEFT, join.left().schema()));
        if (join.semantics().marks()) {
            values.add(JoinSemantics.MARK);
        } else if (join.semantics().emitsPairs()) {
            values.addAll(Expr.Input.allOf(Side.RIGHT, join.right().schema()));
        }
        Catalog.requireBounded(join);
        return ProjectNode.of(
                join,
                values,
                values.stream()
                        .map(column -> ((Expr.Input) column).field().name())
                        .toList());
    }

    private static Bound named(PlanNode plan, @Nullable String name, List<String> columns) {
        return new Bound(plan, Namespace.of(name, plan, columns));
    }

    /** As in DuckDB, a file is called by its name up to the first dot. */
    private static String stemOf(String path) {
        return path.substring(path.lastIndexOf('/') + 1).replaceFirst("(?s)\\..*", "");
    }

    private Bound join(From.Join join, Bound left, Bound right) {

        JoinSemantics semantics = switch (join.kind()) {
            case INNER, CROSS -> JoinSemantics.INNER;
            case LEFT -> JoinSemantics.LEFT;
            case RIGHT -> JoinSemantics.RIGHT;
            case FULL -> JoinSemantics.FULL;
            case SEMI -> JoinSemantics.SEMI;
            case ANTI -> JoinSemantics.ANTI;
        };
        if (join.asof()) {
            AsOfBinder.requireInnerOrLeft(semantics);
        }

        BySide<Namespace> sides = BySide.of(side -> side.pick(left, right).names.map(value -> value.on(side)));
        Namespace both = sides.left().and(sides.right());
        List<Expr> conditions = new ArrayList<>();
        for (Syntax.Column shared : join.natural() ? sharedColumns(join, sides) : join.using()) {
            BySide<Namespace.Column> key = BySide.of(side -> shared.at()
                    .locating(() -> sides.get(side)
                            .find(null, shared.name())
                            .orElseThrow(() -> sides.get(side).missing(null, shared.name(), List.of()))));
            // As in DuckDB, the last column of an as-of join's USING is its time.
            boolean isTime = join.asof() && shared.equals(join.using().getLast());
            conditions.add(shared.at()
                    .locating(() -> isTime
                            ? new Expr.Call(
                                    Operator.AT_LEAST,
                                    Type.BOOLEAN,
                                    TypeRules.comparable(
                                            key.left().value(), key.right().value(), false))
                            : TypeRules.keyComparison(
                                    key.left().value(), key.right().value(), false)));
            Side kept = semantics.keySide();
            Expr merged = kept != null
                    ? key.get(kept).value()
                    : TypeRules.coalesce(key.left().value(), key.right().value());
            both = merged == null ? both : both.merging(key.left(), key.right(), merged);
        }
        boolean isInner = semantics.equals(JoinSemantics.INNER) && !join.asof();
        if (join.on() != null && !isInner) {
            conditions.addAll(ExprBinder.condition(join.on(), new RowScope(catalog, null, both, List.of(), null))
                    .conjuncts());
        }
        ProjectNode joined = allColumns(
                join.asof()
                        ? JoinNode.of(
                                left.node,
                                right.node,
                                semantics.keeping(Match.LAST),
                                AsOfBinder.ofInequality(conditions))
                        : JoinNode.of(left.node, right.node, semantics, conditions));
        int leftColumns = left.node.schema().size();
        Namespace names = (semantics.emitsPairs() ? both : sides.left())
                .map(value -> value.substitute(
                        column -> joined.column(column.column() + column.side().pick(0, leftColumns))));
        RowScope rows = new RowScope(catalog, joined, names, List.of(), null);
        // To an inner join, ON is the same as WHERE.
        if (join.on() != null && isInner) {
            rows.filter(join.on());
        }
        return new Bound(rows.node(), names);
    }

    private static List<Syntax.Column> sharedColumns(From.Join join, BySide<Namespace> sides) {
        List<Syntax.Column> shared = sides.left().star(null).stream()
                .filter(column -> sides.right().find(null, column.name()).isPresent())
                .map(column -> new Syntax.Column(join.at(), null, column.name()))
                .toList();
        if (shared.isEmpty()) {
            throw new InvalidJoinException("the two sides of a NATURAL JOIN share no column; write ON, or CROSS JOIN");
        }
        return shared;
    }
}
