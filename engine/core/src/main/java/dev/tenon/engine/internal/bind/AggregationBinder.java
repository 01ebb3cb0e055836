package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.aggregate.AggregateCall;
import dev.tenon.engine.internal.operator.aggregate.AggregateFunction;
import dev.tenon.engine.internal.operator.aggregate.Grouping;
import dev.tenon.engine.internal.plan.AggregateNode;
import dev.tenon.engine.internal.plan.LimitNode;
import dev.tenon.engine.internal.plan.ListedAggregation;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.plan.SortNode;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.NearestName;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes plan trees of an aggregation's description. */
public final class AggregationBinder {
    private static final int MAX_AGGREGATES = 1000;
    private static final Pattern CALL = Pattern.compile(
            "\\s*(?<call>(?<function>\\w+)\\s*\\((?<arguments>.*)\\))(\\s+as\\s+(?<alias>[\\p{L}\\p{N}_]+|\".+\"))?\\s*",
            Pattern.DOTALL | Pattern.CASE_INSENSITIVE);
    private static final Pattern DISTINCT =
            Pattern.compile("\\s*distinct\\s+(?=[^-+*/%\\s])", Pattern.CASE_INSENSITIVE);

    private final ResultSpec result;
    private final NameResolver names;
    private final List<OutputColumn> keys;
    private final List<AggregateCall> aggregates = new ArrayList<>();
    /** Each aggregate as it was written, without its alias. */
    private final List<String> calls = new ArrayList<>();

    private final ResultRows rows;
    /** The keys and then the aggregates, as columns of the groups. */
    private final List<OutputColumn> columns;

    private AggregationBinder(Binder join, AggregationSpec spec, Set<AggregateFunction> allowed) {
        this.result = spec.result();
        this.names = join.names();
        this.keys = spec.keys().isEmpty() ? List.of() : names.outputs(spec.keys());
        List<OutputColumn> wanted = new ArrayList<>(keys);
        spec.aggregates().forEach(text -> wanted.add(parse(text, allowed)));
        this.rows = join.rows();
        List<String> settled = OutputColumn.settleNames(wanted).stream()
                .map(OutputColumn::name)
                .toList();
        this.columns = Expr.Input.allOf(
                        Side.LEFT,
                        AggregateNode.of(rows.node(), grouping(), settled).schema())
                .stream()
                .map(OutputColumn::of)
                .toList();
    }

    public static AggregationBinder of(JoinSpec join, AggregationSpec spec) {
        if (spec.aggregates().isEmpty() || spec.aggregates().size() > MAX_AGGREGATES) {
            throw new InvalidJoinException(
                    "an aggregation takes 1 to " + Messages.count(MAX_AGGREGATES, "aggregate") + ", such as count(*)");
        }
        return new AggregationBinder(new Binder(join), spec, EnumSet.complementOf(EnumSet.of(AggregateFunction.ONLY)));
    }

    /** Binds counts and sums over all rows. */
    public static AggregationBinder ofTotals(JoinSpec spec, List<String> totals) {
        Binder join = new Binder(spec);
        join.checkSelection();
        return new AggregationBinder(
                join, AggregationSpec.of(totals), EnumSet.of(AggregateFunction.COUNT, AggregateFunction.SUM));
    }

    /** Returns the plan that gives the groups as rows. */
    public ProjectNode selection() {
        return OutputColumn.project(ordered(AggregateNode.of(rows.node(), grouping(), columnNames())), columns);
    }

    /** Returns the groups as a snapshot lists them, where a sum may be of any length. */
    public ListedAggregation listed() {
        Grouping grouping = grouping();
        List<AggregateCall> calls = grouping.aggregates().stream()
                .map(call -> result.orderBy().isEmpty() ? call.unbounded() : call)
                .toList();
        return ListedAggregation.of(
                ProjectNode.all(ordered(AggregateNode.of(rows.node(), grouping.withAggregates(calls), columnNames()))));
    }

    private PlanNode ordered(AggregateNode groups) {
        return LimitNode.over(SortNode.over(groups, OrderBy.sortKeys(order(), value -> value)), result.limit());
    }

    private List<Parser.Ordered> order() {
        Function<String, Optional<Expr>> byCall = text -> Optional.of(calls.indexOf(text))
                .filter(index -> index >= 0)
                .map(index -> columns.get(keys.size() + index).value());
        return OrderBy.parse(
                result.orderBy(),
                columns,
                byCall,
                (_, name) -> columns.stream()
                        .filter(column -> column.name().equalsIgnoreCase(name))
                        .findFirst()
                        .orElseThrow(() -> new InvalidJoinException("the groups have no column " + Messages.quote(name)
                                + "; " + NearestName.hint(name, columnNames())))
                        .value());
    }

    private List<String> columnNames() {
        return columns.stream().map(OutputColumn::name).toList();
    }

    private Grouping grouping() {
        return Grouping.of(
                        keys.stream()
                                .map(key -> TypeRules.storable(key.value()))
                                .toList(),
                        aggregates)
                .map(rows::translate);
    }

    /** Adds an aggregate, and returns the name that it asks for, with a value that stands in for it. */
    private OutputColumn parse(String text, Set<AggregateFunction> allowed) {
        Matcher call = CALL.matcher(text);
        AggregateFunction function = allowed.stream()
                .filter(known -> call.matches() && known.name().equalsIgnoreCase(call.group("function")))
                .findAny()
                .orElseThrow(
                        () -> new InvalidJoinException(Messages.quote(text) + " is not an aggregate; write count(*), "
                                + allowed.stream().map(AggregationBinder::usage).collect(Collectors.joining(", "))));
        aggregates.add(bind(function, call.group("arguments"), text));
        calls.add(call.group("call"));
        String alias = call.group("alias");
        String name = alias == null
                ? text
                : alias.startsWith("\"")
                        ? alias.substring(1, alias.length() - 1).replace("\"\"", "\"")
                        : alias;
        return new OutputColumn(name, new Expr.Literal(Type.BOOLEAN, null), alias != null);
    }

    private AggregateCall bind(AggregateFunction function, String inside, String text) {
        if (function == AggregateFunction.COUNT && inside.strip().equals("*")) {
            return AggregateCall.COUNT_ROWS;
        }
        Matcher keyword = DISTINCT.matcher(inside);
        boolean distinct = keyword.lookingAt() && names.exactly(inside).isEmpty();
        List<Expr> arguments = names.values(distinct ? inside.substring(keyword.end()) : inside).stream()
                .map(names::underHostRules)
                .toList();
        if (arguments.size() != function.arguments()) {
            throw new InvalidJoinException(Messages.quote(text) + " has " + Messages.count(arguments.size(), "argument")
                    + "; write " + usage(function));
        }
        return AggregateCall.of(function, arguments, distinct);
    }

    private static String usage(AggregateFunction function) {
        return function + (function.arguments() == 1 ? "(x)" : "(x, y)");
    }
}
