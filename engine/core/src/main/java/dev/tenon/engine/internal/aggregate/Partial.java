package dev.tenon.engine.internal.aggregate;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Draw;
import dev.tenon.memory.internal.flow.Output;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** What one worker has aggregated. Its lock is held while it takes a batch, and by whoever merges it. */
final class Partial implements Output.Writer {
    /** More than this for cells would only slow the snapshots down. */
    private static final long MOST_CELL_BYTES = 32 << 20;

    final ReentrantLock lock = new ReentrantLock();
    final GroupKeys keys;
    final GroupTable groups;
    final Accumulator[] accumulators;

    private final Grouping grouping;
    private final Stretches stretches;

    /** The one group of an aggregation without keys. */
    private final long onlyGroup;

    Partial(Run run, Grouping grouping, long seed) {
        Workspace workspace = run.workspace();
        this.grouping = grouping;
        this.keys = new GroupKeys(grouping.keys().stream().map(Expr::type).toList(), workspace);
        this.accumulators = new Accumulator[grouping.aggregates().size()];
        int recordBytes = 0;
        for (int index = 0; index < accumulators.length; index++) {
            accumulators[index] = Accumulator.of(grouping.aggregates().get(index), recordBytes, workspace);
            recordBytes += accumulators[index].words() * Long.BYTES;
        }
        long cellBytes = Math.min(run.sizes().joinBytes() / run.sizes().workers() / 4, MOST_CELL_BYTES);
        this.groups = new GroupTable(workspace, seed, recordBytes, grouping.cells(), cellBytes);
        this.onlyGroup = grouping.keys().isEmpty() ? groups.findOrAdd(0, 0) : 0;
        this.stretches = new Stretches(onlyGroup != 0 && grouping.cells() == 1 ? new long[1] : run.longs());
    }

    @Override
    public void write(Chunk chunk) {
        lock.lock();
        try {
            findRecords(chunk);
            int column = grouping.keys().size();
            for (int index = 0; index < accumulators.length; index++) {
                int arguments = grouping.aggregates().get(index).arguments().size();
                accumulators[index].add(
                        stretches,
                        arguments == 0 ? null : chunk.vectors[column],
                        arguments == 0 ? null : chunk.vectors[column + arguments - 1]);
                column += arguments;
            }
        } catch (MemoryLimitException full) {
            throw Tally.tooManyGroups(groups.size(), "the memory limit");
        } finally {
            lock.unlock();
        }
    }

    private void findRecords(Chunk chunk) {
        if (onlyGroup == 0) {
            findGroups(chunk, cellsOf(chunk));
            return;
        }
        GroupTable.addRows(onlyGroup, chunk.size);
        long[] cells = cellsOf(chunk);
        if (cells == null) {
            stretches.whole(groups.record(onlyGroup, 0), chunk.size);
            return;
        }
        stretches.cut(cells, chunk.size);
        for (int stretch = 0; stretch < stretches.count; stretch++) {
            stretches.records[stretch] = groups.record(onlyGroup, stretches.records[stretch]);
        }
    }

    private void findGroups(Chunk chunk, long @Nullable [] cells) {
        long[] records = stretches.records;
        for (int row = 0; row < chunk.size; row++) {
            long bytes = keys.spell(chunk.vectors, row);
            long group = groups.findOrAdd(keys.address(), bytes);
            GroupTable.addRows(group, 1);
            records[row] = groups.record(group, cells == null ? 0 : cells[row]);
        }
        stretches.cut(records, chunk.size);
    }

    private long @Nullable [] cellsOf(Chunk chunk) {
        int sides = grouping.sampled().size();
        long[] last = sides == 0 ? null : chunk.vectors[chunk.vectors.length - 1].values();
        if (last == null || sides == 1) {
            return last;
        }
        long[] first = chunk.vectors[chunk.vectors.length - 2].values();
        for (int row = 0; row < chunk.size; row++) {
            stretches.records[row] = first[row] * Draw.GROUPS + last[row];
        }
        return stretches.records;
    }
}
