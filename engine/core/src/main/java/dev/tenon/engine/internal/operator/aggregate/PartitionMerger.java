package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.partition.Pages;
import dev.tenon.engine.internal.partition.SpillablePartitions;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Vector;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * One worker's part in finishing an aggregation. For each partition it merges the workers' partial groups into a new table,
 * adds the rows that overflowed, and emits the table. Rows whose groups do not fit are partitioned again by another hash.
 */
final class PartitionMerger implements Phase.Task {
    /** Some groups of one table. */
    record PartialGroups(GroupTable table, LongArrayList groups) {}

    /** The partial groups of one partition, and the places that hold its rows under that number. */
    record Partition(List<PartialGroups> partials, List<SpillablePartitions> rows, int number, int level) {}

    private final TaskContext task;
    private final Grouping grouping;
    private final OperatorMemory memory;
    private final Supplier<@Nullable Partition> partitions;
    private final IntFunction<SpillablePartitions> deeperLevels;
    private final GroupEmitter emitter;
    private final GroupUpdater updater;
    private final Vector[] keyVectors;
    private final long[] partialGroups;
    private final PageReader pages;
    private final KeyedRows rows;
    private final Deque<Partition> pending = new ArrayDeque<>();
    private final Phase.Task steps;
    /** Partitions are alike, so a table starts with the slots that the last one ended with. */
    private long expectedGroups;

    /** Keeps the JIT from dropping the loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    PartitionMerger(
            TaskContext task,
            Grouping grouping,
            GroupKeys keys,
            RowLayout rowLayout,
            OperatorMemory memory,
            Supplier<@Nullable Partition> partitions,
            IntFunction<SpillablePartitions> deeperLevels,
            GroupEmitter emitter) {
        this.task = task;
        this.grouping = grouping;
        this.memory = memory;
        this.partitions = partitions;
        this.deeperLevels = deeperLevels;
        this.emitter = emitter;
        this.updater = new GroupUpdater(grouping, keys, task);
        this.keyVectors = task.chunk(keys.layout().shapes()).vectors;
        this.partialGroups = task.longs();
        this.pages = task.reader(rowLayout);
        this.rows = task.keyedRows(rowLayout);
        this.steps = Phase.alone(new Phase("start", _ -> () -> Step.DONE, this::nextPartition));
    }

    @Override
    public Step step() {
        return steps.step();
    }

    private Phase nextPartition() {
        Partition partition = pending.isEmpty() ? partitions.get() : pending.pop();
        if (partition == null) {
            task.memory().close();
            return Phase.END;
        }
        Merge merge = new Merge(partition);
        return new Phase("merge", _ -> merge::step, () -> {
            merge.endInput();
            ToIntFunction<long[]> lister = merge.table.lister();
            return new Phase("emit", _ -> () -> emitter.emit(merge.table, lister), () -> {
                merge.table.close();
                return nextPartition();
            });
        });
    }

    /** The input of one partition on its way into a table. */
    private final class Merge {
        final GroupTable table = new GroupTable(task.memory(), grouping, false, 0);

        private final Partition partition;
        private final Deque<PartialGroups> partials;
        private final Deque<Pages> sources = new ArrayDeque<>();
        private int merged;
        private boolean frozen;
        private @Nullable SpillablePartitions refused;

        Merge(Partition partition) {
            this.partition = partition;
            this.partials = new ArrayDeque<>(partition.partials);
            partition.rows.forEach(held -> sources.add(held.take(partition.number, task)));
            table.expect(partition.level == 0 ? expectedGroups : 0);
        }

        Step step() {
            if (!partials.isEmpty()) {
                mergePartials(partials.getFirst());
            } else if (pages.read(rows, partialGroups) > 0) {
                updater.add(table, rows.columns, rows.words, this::mayGrow, this::refuse);
            } else if (sources.isEmpty()) {
                return Step.DONE;
            } else if (!pages.only(sources.getFirst().next())) {
                sources.removeFirst().close();
            }
            return Step.WORKED;
        }

        void endInput() {
            expectedGroups = table.size();
            if (refused != null) {
                refused.seal(false);
                task.metrics().raise(Counter.SPILL_LEVELS, partition.level + 1L);
                for (int number = 0; number < refused.fanOut(); number++) {
                    if (!refused.isEmpty(number)) {
                        pending.push(new Partition(List.of(), List.of(refused), number, partition.level + 1));
                    }
                }
            }
        }

        /** These groups are always taken: all workers' tables fit the memory, and this is a fraction of them. */
        private void mergePartials(PartialGroups source) {
            int count = Math.min(updater.lookup.groups.length, source.groups.size() - merged);
            for (int i = 0; i < count; i++) {
                partialGroups[i] = source.groups.getLong(merged++);
            }
            touched = Raw.touch(partialGroups, count);
            GroupLookup lookup = updater.lookup;
            lookup.readKeys(partialGroups, count, keyVectors);
            lookup.find(table, keyVectors, lookup.encode(keyVectors, count), count, _ -> true);
            for (int index = 0; index < table.accumulators.length; index++) {
                for (int i = 0; i < count; i++) {
                    for (int cell = 0; cell < source.table.cells(partialGroups[i]); cell++) {
                        table.accumulators[index].merge(
                                table.record(lookup.groups[i], 0),
                                source.table.accumulators[index],
                                source.table.record(partialGroups[i], cell));
                    }
                }
            }
            if (merged == source.groups.size()) {
                partials.removeFirst();
                merged = 0;
            }
        }

        private boolean mayGrow(long bytes) {
            frozen = frozen || (table.size() > 0 && !memory.tryReserve(bytes));
            return !frozen;
        }

        private void refuse(KeyedRows batch) {
            refused = refused != null ? refused : deeperLevels.apply(partition.level + 1);
            refused.add(batch);
        }
    }
}
