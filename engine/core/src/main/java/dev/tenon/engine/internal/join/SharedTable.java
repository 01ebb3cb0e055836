package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordTable;
import dev.tenon.memory.internal.flow.Step;
import java.util.function.Function;
import java.util.function.Supplier;

/** One table over stored rows, which all workers build at once without a lock. Storing them first gives it its exact size. */
public final class SharedTable {
    private final Run run;
    private final Partitions rows;
    private final WordTable table;

    private SharedTable(Run run, Partitions rows, WordTable table) {
        this.run = run;
        this.rows = rows;
        this.table = table;
    }

    /** Returns the phases that build the table, which is freed with the run's workspace. */
    public static Phase build(Run run, Plan plan, Partitions rows, Function<WordTable, Phase> then) {
        WordTable table = create(run, plan, run.sizes().workers() > 1);
        table.allocate(rows.totalRows(), plan.expectsDuplicates());
        return new SharedTable(run, rows, table).clear(() -> then.apply(table));
    }

    public static WordTable create(Run run, Plan plan, boolean shared) {
        return create(run, plan, shared, 2 * run.machine().l2Bytes());
    }

    public static WordTable create(Run run, Plan plan, boolean shared, long cacheBytes) {
        return WordTable.create(
                plan.table(),
                new WordTable.Setup(
                        run.workspace(), shared, Seeds.TABLE.of(plan.query().seed()), cacheBytes));
    }

    private Phase clear(Supplier<Phase> then) {
        return Phase.inPieces("clear table", table::clear, () -> insert(then));
    }

    private Phase insert(Supplier<Phase> then) {
        PartitionQueue queue =
                new PartitionQueue(rows.rewind(), rows.count(), run.sizes().workers());
        return new Phase(
                "build table",
                worker -> {
                    Inserter inserter = new Inserter(run, run.lookup());
                    PageReader reader = run.reader(rows.layout());
                    return () ->
                            inserter.insertNext(reader, table) || (!table.hasFailed() && queue.advance(worker, reader))
                                    ? Step.WORKED
                                    : Step.DONE;
                },
                () -> Inserter.seal(table, run.metrics()) ? then.get() : clear(then));
    }
}
