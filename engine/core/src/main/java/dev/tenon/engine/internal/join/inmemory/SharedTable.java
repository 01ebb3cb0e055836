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
import java.util.function.Supplier;

/** One table over stored rows, which all workers build at once without a lock. Storing them first gives it its exact size. */
public final class SharedTable {
    private SharedTable() {}

    /** Returns the phases that build the table, which is freed with the task's memory. */
    public static Phase build(
            TaskContext task, PhysicalJoin plan, Partitions rows, Function<JoinHashTable, Phase> then) {
        int workers = task.memoryPlan().workers();
        JoinHashTable table = HashTableBuilder.createTable(task, plan, workers > 1);
        if (plan.method() == null) {
            // A join that spills has filled its memory with rows.
            table.compact();
        }
        table.allocate(rows.totalRows(), plan.expectsDuplicates());
        return HashTableBuilder.build(
                table,
                task.metrics(),
                () -> {
                    PartitionQueue queue = new PartitionQueue(rows.rewind(), rows.count(), workers);
                    return worker -> new HashTableBuilder(task)
                            .inserting(table, entries(task.reader(rows.layout()), queue, worker));
                },
                () -> then.apply(table));
    }

    /** A table of unique keys. Each worker asks {@code ways} for its own way into it. */
    public record Unique(Supplier<JoinIndex> ways, boolean holdsAddresses) {}

    /**
     * Returns the phases that build the fastest table for unique keys, or that go on {@code otherwise} as soon as a key repeats.
     *
     * @param valueOffset where the rows have a word that a hash table may hold in place of their address, or 0
     */
    public static Phase ofUniqueKeys(
            OperatorContext context,
            Partitions rows,
            int valueOffset,
            Function<Unique, Phase> built,
            Supplier<Phase> otherwise) {
        TaskContext task = context.task();
        Supplier<Phase> flat = () -> flat(
                context, rows, valueOffset, table -> built.apply(new Unique(() -> table, valueOffset == 0)), otherwise);
        Supplier<Phase> ofRows = () -> RowTableBuilder.attempt(
                context,
                rows,
                table -> built.apply(new Unique(
                        () -> new RowTableReader(
                                table, task.memory(), task.memoryPlan().chunkRows()),
                        true)),
                flat);
        return DenseIndexBuilder.attempt(
                context, rows, index -> built.apply(new Unique(() -> index, true)), valueOffset == 0 ? ofRows : flat);
    }

    private static Phase flat(
            OperatorContext context,
            Partitions rows,
            int valueOffset,
            Function<JoinHashTable, Phase> built,
            Supplier<Phase> otherwise) {
        TaskContext task = context.task();
        JoinHashTable table = HashTableBuilder.createTable(task, context.plan(), context.workers() > 1);
        table.allocate(rows.totalRows(), false);
        PartitionQueue queue = new PartitionQueue(rows.rewind(), rows.count(), context.workers());
        return HashTableBuilder.attempt(
                table,
                () -> worker -> new HashTableBuilder(task)
                        .inserting(
                                table,
                                entries(task.reader(rows.layout()), queue, worker)
                                        .withValuesAt(valueOffset)),
                () -> {
                    if (table.seal()) {
                        return built.apply(table);
                    }
                    table.close();
                    return otherwise.get();
                });
    }

    private static HashTableBuilder.Entries entries(PageReader pages, PartitionQueue queue, int worker) {
        return (words, values) -> {
            int count = pages.readEntries(words, values);
            return count > 0 || queue.advance(worker, pages) ? count : HashTableBuilder.Entries.END;
        };
    }
}
