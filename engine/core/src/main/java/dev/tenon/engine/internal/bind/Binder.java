package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.AsOf;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.AggregateFunction;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.plan.AggregateNode;
import dev.tenon.engine.internal.plan.FilterNode;
import dev.tenon.engine.internal.plan.JoinNode;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes plan trees of a join's description. A fault in the description is an {@link InvalidJoinException} here, before any row is read. */
public final class Binder {
    private final JoinSpec spec;
    private final NameResolver names;
    private final List<Expr> keys;
    private final List<Expr> conditions;
    private final List<Expr> filters;

    public Binder(JoinSpec spec) {
        MatchSpec match = spec.match();
        requireConsistent(match);
        this.spec = spec;
        this.names = new NameResolver(spec);
        this.keys = names.keys().stream()
                .map(key -> TypeRules.keyComparison(
                        TypeRules.lenient(key.getFirst(), key.getLast(), match.leniencies()),
                        TypeRules.lenient(key.getLast(), key.getFirst(), match.leniencies()),
                        match.nullsEqual()))
                .toList();
        this.conditions = Stream.concat(
                        Stream.ofNullable(match.pick().asOf())
                                .map(text -> AsOfBinder.ofOptions(match.pick(), names.key(text))),
                        match.conditions().stream().flatMap(text -> names.condition(text).conjuncts().stream()))
                .toList();
        this.filters = spec.result().filters().stream()
                .flatMap(text -> names.filter(text).conjuncts().stream())
                .map(spec.hostRules())
                .toList();
    }

    /** Returns the equality of each key. */
    public List<Expr> keys() {
        return keys;
    }

    /** Returns the plan that gives the selected columns. */
    public ProjectNode selection() {
        List<OutputColumn> outputs = selected();
        return rows().project(outputs);
    }

    /** Returns the plan that gives these values in place of the selected columns. */
    public ProjectNode projection(List<Expr> values) {
        checkSelection();
        ResultRows rows = rows();
        return ProjectNode.of(rows.node(), values.stream().map(rows::translate).toList());
    }

    /** A wrong name among the selected ones is a fault even in a run that delivers no columns. */
    public void checkSelection() {
        if (!spec.result().selected().isEmpty()) {
            selected();
        }
    }

    NameResolver names() {
        return names;
    }

    /** Returns the result's rows. Call it once all expressions have been read, so that it holds their warnings. */
    ResultRows rows() {
        ResultSpec result = spec.result();
        List<Parser.Ordered> order = result.orderBy().isEmpty()
                ? List.of()
                : OrderBy.parse(result.orderBy(), selected(), names::exactly, names.ofResult());
        List<OutputColumn> distinct = result.distinct() ? selected() : List.of();
        PlanNode joined = FilterNode.over(join(spec.semantics()), filters);
        ResultRows rows = result.keepsOrder()
                ? ResultRows.inInputOrder(joined, distinct, order, spec.semantics())
                : ResultRows.of(joined, distinct).ordered(order);
        return rows.limited(result.limit(), 0);
    }

    /**
     * Returns the plan that gives, for each row of a side, its position, the number of its matches, and the columns that it is matched
     * on. The join's type and filters play no part.
     */
    public ProjectNode matchCounts(Side side) {
        JoinNode join = join(side.pick(JoinSemantics.LEFT, JoinSemantics.RIGHT)
                .keeping(spec.match().pick().kept())
                .asPositional());
        List<Expr> shown = (keys.isEmpty()
                        ? conditions.stream()
                        : Stream.concat(keys.stream(), conditions.stream().filter(AsOf::isOne)))
                .<Expr>flatMap(Expr::columns)
                .filter(column -> column.reads(side))
                .distinct()
                .toList();
        List<Expr> groups = Stream.concat(Stream.of(Expr.Input.position(side)), shown.stream())
                .toList();
        AggregateCall matches =
                AggregateCall.of(AggregateFunction.COUNT, List.of(Expr.Input.position(side.other())), false);
        AggregateNode counts = AggregateNode.of(
                join,
                Grouping.of(groups, List.of(matches)),
                IntStream.rangeClosed(0, groups.size())
                        .mapToObj(column -> "c" + column)
                        .toList());

        List<Expr> columns = new ArrayList<>(Expr.Input.allOf(Side.LEFT, counts.schema()));
        columns.add(1, columns.removeLast());
        return ProjectNode.of(counts, columns);
    }

    private JoinNode join(JoinSemantics semantics) {
        JoinNode join = new JoinNode(
                spec.left(),
                spec.right(),
                semantics,
                keys,
                conditions,
                spec.options(),
                spec.control(),
                List.copyOf(names.warnings()),
                -1);
        return keys.isEmpty() ? join.withKeysFromConditions() : join;
    }

    /** The indicator comes last, unless it has been given another place. */
    private List<OutputColumn> selected() {
        List<OutputColumn> columns = names.outputs(spec.result().selected());
        String name = spec.result().indicator();
        if (name == null) {
            return columns;
        }

        OutputColumn indicator = new OutputColumn(name, InputOrder.indicator(spec.semantics()), true);
        if (columns.contains(indicator)) {
            return columns;
        }
        if (columns.stream().anyMatch(column -> column.name().equals(name))) {
            throw new InvalidJoinException(
                    "the result has a column " + Messages.quote(name) + " already; give the indicator another name");
        }
        return Stream.concat(columns.stream(), Stream.of(indicator)).toList();
    }

    private static void requireConsistent(MatchSpec match) {
        PickSpec pick = match.pick();
        boolean matchesOnSomething =
                !match.keys().isEmpty() || !match.conditions().isEmpty() || pick.asOf() != null;
        if (matchesOnSomething == match.cross()) {
            throw new InvalidJoinException(
                    match.cross()
                            ? "a cross join pairs all rows, so it takes no key, condition or as-of column; make it an inner join"
                            : "a join needs a key; name it with on(), or use condition(), asOf() or cross()");
        }
        if (pick.asOf() == null && (pick.direction() != null || pick.tolerance() != null || pick.strict())) {
            throw new InvalidJoinException(
                    "a direction, a tolerance and strictness belong to an as-of join; name its column too");
        }
        if (pick.asOf() != null) {
            AsOfBinder.requireInnerOrLeft(new JoinSemantics(match.type()));
        }
    }
}
