package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.estimate.EstimateOptions;
import dev.tenon.engine.internal.expr.Constants;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.sql.ExpressionParser;
import dev.tenon.engine.internal.sql.Select;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A query as its caller described it.
 *
 * @param paths opens a table that is named by a path in quotes, or refuses to
 * @param parameters their literals, by name or by their place from 1
 */
public record QuerySpec(
        Select select,
        Map<String, Supplier<PlanNode>> tables,
        Function<String, PlanNode> paths,
        Map<String, Expr> parameters,
        RunControl control,
        EstimateOptions estimates,
        OptionalLong seed) {
    public static QuerySpec of(String text, Map<String, Supplier<PlanNode>> tables) {
        return new QuerySpec(
                ExpressionParser.statement(text),
                tables,
                path -> {
                    throw new InvalidJoinException(
                            "this query may read only the tables that it was given, and no path such as "
                                    + Messages.quote(path) + "; pass it as a table, or allow paths with paths()");
                },
                Map.of(),
                RunControl.NONE,
                EstimateOptions.DEFAULT,
                OptionalLong.empty());
    }

    public QuerySpec withPaths(Function<String, PlanNode> paths) {
        return new QuerySpec(select, tables, paths, parameters, control, estimates, seed);
    }

    public QuerySpec withParameter(String name, @Nullable Object value) {
        Map<String, Expr> more = new HashMap<>(parameters);
        more.put(name, Constants.of(value));
        return new QuerySpec(select, tables, paths, Map.copyOf(more), control, estimates, seed);
    }

    public QuerySpec withControl(RunControl control) {
        return new QuerySpec(select, tables, paths, parameters, control, estimates, seed);
    }

    public QuerySpec withEstimates(EstimateOptions estimates, OptionalLong seed) {
        return new QuerySpec(select, tables, paths, parameters, control, estimates, seed);
    }

    /** Returns the plan. A fault in the query is an {@link InvalidJoinException} here, before any row is read. */
    public ProjectNode bind() {
        try {
            return new SelectBinder(select, new Catalog(this), null).result();
        } catch (InvalidJoinException fault) {
            // The type rules name a column by the side of a join, which a query does not have.
            String[] lines = String.valueOf(fault.getMessage()).split("\n", 2);
            lines[0] = lines[0].replaceAll("\\b(left|right) column '", "column '");
            throw new InvalidJoinException(String.join("\n", lines));
        }
    }
}
