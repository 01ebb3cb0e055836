package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/** One worker's way of adding batches of {@link Grouping#values} to any {@link GroupTable} of an aggregation. */
final class GroupUpdater {
    final GroupLookup lookup;

    private final Grouping grouping;
    private final TaskContext task;
    /** For each aggregate the column of its first argument, and of its last, or -1. */
    private final int[] firstArguments;

    private final int[] lastArguments;
    private final RowRuns runs;
    private final long[] records;
    private final int[] listed;
    private @Nullable KeyedRows part;

    /** Keeps the JIT from dropping the loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    GroupUpdater(Grouping grouping, GroupKeys keys, TaskContext task) {
        List<Expr> arguments = grouping.arguments();
        ToIntFunction<List<Expr>> first = own -> own.isEmpty() ? -1 : keys.count() + arguments.indexOf(own.getFirst());
        this.grouping = grouping;
        this.task = task;
        this.lookup = new GroupLookup(keys, task);
        this.firstArguments = grouping.aggregates().stream()
                .map(AggregateCall::arguments)
                .mapToInt(first)
                .toArray();
        this.lastArguments = grouping.aggregates().stream()
                .map(call -> call.arguments().reversed())
                .mapToInt(first)
                .toArray();
        this.records = task.longs();
        this.runs = new RowRuns(records);
        this.listed = new int[records.length];
    }

    /**
     * Adds the rows whose groups the table has or may take, and returns how many others there are.
     *
     * @param refused gets the other rows, with their words
     */
    int add(GroupTable table, Chunk rows, long[] words, LongPredicate mayGrow, Consumer<KeyedRows> refused) {
        if (lookup.find(table, rows.vectors, words, rows.size, mayGrow)) {
            accumulate(table, rows, lookup.groups);
            return 0;
        }
        part = part != null
                ? part
                : new KeyedRows(
                        task.chunk(Stream.of(rows.vectors)
                                .map(vector -> vector.physicalType)
                                .toList()),
                        task.longs());
        KeyedRows all = new KeyedRows(rows, words);
        int missing = list(rows.size, 1);
        if (missing == rows.size) {
            refused.accept(all);
            return missing;
        }
        part.gather(all, listed, missing);
        refused.accept(part);
        part.gather(all, listed, list(rows.size, 0));
        Vector.gather(lookup.groups, listed, part.size(), lookup.groups);
        accumulate(table, part.columns, lookup.groups);
        return missing;
    }

    /** Adds rows to the one group of an aggregation without keys. */
    void addToOnly(GroupTable table, Chunk rows, long group) {
        if (table.countsRows()) {
            GroupTable.addRows(group, rows.size);
        }
        if (grouping.sampled().isEmpty()) {
            runs.whole(0, rows.size);
        } else {
            table.ranges.add(rows, group, records);
            runs.cut(cellsOf(rows), rows.size);
        }
        for (int run = 0; run < runs.count; run++) {
            records[run] = table.record(group, records[run]);
        }
        for (int index = 0; index < firstArguments.length; index++) {
            table.accumulators[index].addRuns(
                    runs, vector(rows, firstArguments[index]), vector(rows, lastArguments[index]));
        }
    }

    private void accumulate(GroupTable table, Chunk rows, long[] groups) {
        int count = rows.size;
        if (table.countsRows()) {
            GroupTable.countRows(groups, count);
        }
        if (grouping.sampled().isEmpty()) {
            long offset = table.record(0, 0);
            for (int row = 0; row < count; row++) {
                records[row] = groups[row] + offset;
            }
        } else {
            table.ranges.add(rows, groups, records);
            table.records(groups, cellsOf(rows), count, records);
        }
        if (table.size() > task.machine().l2Bytes() / BitUtil.CACHE_LINE_LENGTH) {
            touched = Raw.touch(records, count);
        }
        for (int index = 0; index < firstArguments.length; index++) {
            table.accumulators[index].addEach(
                    records, count, vector(rows, firstArguments[index]), vector(rows, lastArguments[index]));
        }
    }

    /** Lists the rows that have no group if {@code missing} is 1, and those that have one if it is 0. */
    private int list(int rows, int missing) {
        int count = 0;
        for (int row = 0; row < rows; row++) {
            listed[count] = row;
            count += (int) (-lookup.groups[row] >>> 63) ^ missing;
        }
        return count;
    }

    private long[] cellsOf(Chunk rows) {
        long[] last = rows.vectors[rows.vectors.length - 1].values();
        if (grouping.sampled().size() == 1) {
            return last;
        }
        long[] first = rows.vectors[rows.vectors.length - 2].values();
        for (int row = 0; row < rows.size; row++) {
            records[row] = first[row] * BlockPermutation.GROUPS + last[row];
        }
        return records;
    }

    private static @Nullable Vector vector(Chunk rows, int column) {
        return column < 0 ? null : rows.vectors[column];
    }
}
