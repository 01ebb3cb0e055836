package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.HashTableBuilder;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.partition.PartitionQueue;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.RowTableReader;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** One table over stored rows, which all workers build at once without a lock. Storing them first gives it its exact size. */
public final class SharedTable {
    private SharedTable() {}

    /** Returns the phases that build the table, which is freed with the task's memory. */
    public static Phase build(
            TaskContext task, PhysicalJoin plan, Partitions rows, Function<JoinHashTable, Phase> then) {
        JoinHashTable table = allocate(task, plan, rows, plan.expectsDuplicates());
        return HashTableBuilder.build(
                table, task.metrics(), () -> inserters(task, table, rows, 0), () -> then.apply(table));
    }

    /** A table that has been built. Each worker asks {@code ways} for its own way into it. */
    public record Built(Supplier<JoinIndex> ways, boolean holdsAddresses, Runnable free) {
        static Built of(JoinHashTable table, boolean holdsAddresses) {
            return new Built(() -> table, holdsAddresses, table::close);
        }
    }

    /** Returns the phases that build the fastest table for any keys. */
    static Phase fastest(OperatorContext context, Partitions rows, Function<Built, Phase> then) {
        return withoutBuckets(
                context,
                rows,
                true,
                then,
                () -> build(context.task(), context.plan(), rows, table -> then.apply(Built.of(table, true))));
    }

    /**
     * Returns the phases that build the fastest table for unique keys, or that go on {@code otherwise} as soon as a key repeats.
     *
     * @param valueOffset where the rows have a word that a hash table may hold in place of their address, or 0
     */
    public static Phase ofUniqueKeys(
            OperatorContext context,
            Partitions rows,
            int valueOffset,
            Function<Built, Phase> built,
            Supplier<Phase> otherwise) {
        return withoutBuckets(context, rows, valueOffset == 0, built, () -> {
            JoinHashTable table = allocate(context.task(), context.plan(), rows, false);
            return HashTableBuilder.attempt(table, () -> inserters(context.task(), table, rows, valueOffset), () -> {
                if (table.seal()) {
                    return built.apply(Built.of(table, valueOffset == 0));
                }
                table.close();
                return otherwise.get();
            });
        });
    }

    /** Tries a dense index, and then a row table. */
    private static Phase withoutBuckets(
            OperatorContext context,
            Partitions rows,
            boolean triesRowTable,
            Function<Built, Phase> built,
            Supplier<Phase> otherwise) {
        TaskContext task = context.task();
        Supplier<Phase> ofRows = () -> RowTableBuilder.attempt(
                context,
                rows,
                table -> built.apply(new Built(
                        () -> new RowTableReader(
                                table, task.memory(), task.memoryPlan().chunkRows()),
                        true,
                        table::close)),
                otherwise);
        return DenseIndexBuilder.attempt(
                context,
                rows,
                index -> built.apply(new Built(() -> index, true, index::close)),
                triesRowTable ? ofRows : otherwise);
    }

    private static JoinHashTable allocate(
            TaskContext task, PhysicalJoin plan, Partitions rows, boolean expectsDuplicates) {
        JoinHashTable table =
                HashTableBuilder.createTable(task, plan, task.memoryPlan().workers() > 1);
        if (plan.joinsInBuckets()) {
            table.compact();
        }
        table.allocate(rows.totalRows(), expectsDuplicates);
        return table;
    }

    /** Returns the workers' tasks in one attempt to fill a table. */
    private static IntFunction<Phase.Task> inserters(
            TaskContext task, JoinHashTable table, Partitions rows, int valueOffset) {
        PartitionQueue queue = new PartitionQueue(
                rows.rewind(), rows.count(), task.memoryPlan().workers());
        return worker -> new HashTableBuilder(task)
                .inserting(
                        table,
                        entries(task.reader(rows.layout()), queue, worker).withValuesAt(valueOffset));
    }

    private static HashTableBuilder.Entries entries(PageReader pages, PartitionQueue queue, int worker) {
        return (words, values) -> {
            int count = pages.readEntries(words, values);
            return count > 0 || queue.advance(worker, pages) ? count : HashTableBuilder.Entries.END;
        };
    }
}
