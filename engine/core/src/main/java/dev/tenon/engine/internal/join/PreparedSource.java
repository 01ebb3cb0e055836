package dev.tenon.engine.internal.join;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Binder;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Request;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.engine.internal.run.Job;
import dev.tenon.engine.internal.run.Lifetime;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a source with a shared table on it. Joins that can use the table only read it, so any number can at once;
 * the others read the copy like any table. Closing waits for no one: the last join to finish frees the memory.
 */
public final class PreparedSource implements PreparedTable, Query.Prepared {
    private final NumberedCopy copy;
    private final Query query;
    private final Workspace home;
    private final Lifetime lifetime;
    private volatile SharedTable.@Nullable Built built;

    /** Takes over the copy and the workspace. */
    public PreparedSource(NumberedCopy copy, Query query, Workspace home, Consumer<PreparedSource> onFree) {
        this.copy = copy;
        this.query = query;
        this.home = home;
        this.lifetime = new Lifetime(() -> {
            home.close();
            copy.rows().close();
            onFree.accept(this);
        });
    }

    /** Returns the query whose right side carries every column of the table, and the rows' numbers. */
    public static Query queryFor(NumberedCopy table, List<String> keys, Tuning tuning) {
        Request request = new Request(table, table);
        request.keys = keys;
        List<Expr> everything =
                new ArrayList<>(table.numbersRows() ? List.of(Expr.Input.rowNumber(Side.RIGHT)) : List.of());
        for (int column = 0; column < table.schema().size(); column++) {
            everything.add(new Expr.Input(Side.RIGHT, column, table.schema().field(column)));
        }
        return new Binder(request).query(everything, tuning);
    }

    /** Returns the phases that build the table. */
    public Phase build(Run run) {
        hold(run.job());
        Plan plan = new Plan(
                query,
                Side.RIGHT,
                Algorithm.SHARED_TABLE,
                TableKind.BUCKETED,
                List.of(),
                false,
                run.sizes(),
                run.machine(),
                List.of());
        return SharedTable.build(run, home, plan, ScanFeed.open(run, query, Side.RIGHT, null), table -> {
            built = table;
            return Phase.END;
        });
    }

    SharedTable.Built lendTo(Job job) {
        hold(job);
        return requireNonNull(built);
    }

    @Override
    public Query builtFor() {
        return query;
    }

    @Override
    public Schema schema() {
        return copy.schema();
    }

    @Override
    public String name() {
        return copy.name();
    }

    @Override
    public long estimatedRows() {
        return copy.estimatedRows();
    }

    @Override
    public boolean numbersRows() {
        return copy.numbersRows();
    }

    @Override
    public Scan open(ScanRequest request) {
        return copy.open(request);
    }

    @Override
    public void close() {
        lifetime.end();
    }

    private void hold(Job job) {
        if (!lifetime.enter()) {
            throw new IllegalStateException("the prepared table is closed");
        }
        job.own(lifetime::leave);
    }
}
