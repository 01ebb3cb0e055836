package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Step;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One table over all of a side's rows, which all workers build at once without a lock. The rows are stored first, so
 * that the table can be given its exact size.
 */
final class SharedTable {
    private final Run run;
    private final Partitions rows;
    private final WordTable table;

    /** A table that has been built, and the rows that its values point to. */
    record Built(BuildSide side, Partitions rows, WordTable table) {}

    private SharedTable(Run run, Partitions rows, WordTable table) {
        this.run = run;
        this.rows = rows;
        this.table = table;
    }

    /** Reads the whole feed and closes it. The table and its rows are freed with the {@code home} workspace. */
    static Phase build(Run run, Workspace home, Plan plan, ScanFeed feed, Function<Built, Phase> then) {
        Query query = plan.query();
        RowLayout layout = query.layout(plan.build(), true);
        return new Partitioning(run, home, feed, layout, "build", Long.MAX_VALUE).store(rows -> {
            feed.close();
            WordTable table = create(run, home, plan, run.sizes().workers() > 1);
            table.allocate(rows.rows(0), plan.expectsDuplicates());
            return new SharedTable(run, rows, table).clear(() -> {
                if (layout.isInline()) {
                    rows.close();
                }
                List<Expr> stored = query.input(plan.build()).carried();
                return then.apply(
                        new Built(new BuildSide(plan.build(), layout, stored, feed.hasHashed()), rows, table));
            });
        });
    }

    static WordTable create(Run run, Workspace home, Plan plan, boolean shared) {
        return WordTable.create(
                plan.table(),
                new WordTable.Setup(
                        home,
                        shared,
                        Seeds.TABLE.of(plan.query().seed()),
                        run.machine().l2Bytes() * 2));
    }

    private Phase clear(Supplier<Phase> then) {
        AtomicLong pieces = new AtomicLong();
        return new Phase(
                "clear table",
                _ -> () -> table.clear(pieces.getAndIncrement()) ? Step.WORKED : Step.DONE,
                () -> insert(then));
    }

    private Phase insert(Supplier<Phase> then) {
        rows.rewind();
        return new Phase(
                "build table",
                _ -> {
                    Inserter inserter = new Inserter(run, run.lookup());
                    PageReader reader = run.reader(rows).share(0);
                    return () -> inserter.insertNext(reader, rows.layout(), table) ? Step.WORKED : Step.DONE;
                },
                () -> Inserter.seal(table, run.metrics()) ? then.get() : clear(then));
    }
}
