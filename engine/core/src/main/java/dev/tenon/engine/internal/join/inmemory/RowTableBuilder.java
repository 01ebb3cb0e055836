package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.StoredRowPass;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.hashing.internal.RowTable;
import dev.tenon.hashing.internal.RowTableReader;
import dev.tenon.memory.internal.offheap.BlockPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Tries to copy stored rows into a {@link RowTable}. Their sizes, the memory, and then their words decide whether that works. */
final class RowTableBuilder {
    /** Every slot holds the longest row, which may be this many times the mean. */
    private static final int MAX_UNEVENNESS = 2;

    private final OperatorContext context;
    private final TaskContext task;
    private final Partitions rows;
    private final RowLayout layout;
    private final Function<RowTable, Phase> built;
    private final Supplier<Phase> otherwise;

    private RowTableBuilder(
            OperatorContext context, Partitions rows, Function<RowTable, Phase> built, Supplier<Phase> otherwise) {
        this.context = context;
        this.task = context.task();
        this.rows = rows;
        this.layout = rows.layout();
        this.built = built;
        this.otherwise = otherwise;
    }

    static Phase attempt(
            OperatorContext context, Partitions rows, Function<RowTable, Phase> built, Supplier<Phase> otherwise) {
        // A join that spills has counted on the memory of a plain table.
        if (context.join().options().hashing().table() != TableKind.AUTO
                || context.plan().joinsInBuckets()
                || context.plan().expectsDuplicates()
                || !InMemoryMethod.suitsRowTable(
                        rows.layout(),
                        PartitionPhases.sizeOf(rows),
                        context.task().machine())) {
            return otherwise.get();
        }
        return new RowTableBuilder(context, rows, built, otherwise).measure();
    }

    private Phase measure() {
        if (!layout.isVariable()) {
            return fill(layout.fixedBytes());
        }
        AtomicInteger longest = new AtomicInteger();
        return StoredRowPass.of(
                "measure rows",
                task,
                rows,
                reading -> {
                    long[] addresses = reading.longs();
                    return reader -> {
                        int count = reader.next(addresses);
                        int max = 0;
                        for (int i = 0; i < count; i++) {
                            max = Math.max(max, layout.sizeOf(addresses[i]));
                        }
                        longest.accumulateAndGet(max, Math::max);
                        return count;
                    };
                },
                () -> false,
                () -> fill(longest.get()));
    }

    private Phase fill(int longestRowBytes) {
        DataSize stored = PartitionPhases.sizeOf(rows);
        int slotBytes = RowTable.slotBytesFor(longestRowBytes);
        long bytes = RowTable.bytesFor(stored.rows(), slotBytes)
                + context.workers()
                        * BlockPool.sizeClass(RowTableReader.bytesFor(
                                slotBytes, task.memoryPlan().chunkRows()));
        // A quarter of the stored bytes allows for the pages' waste and a runtime filter.
        if (slotBytes * stored.rows() > MAX_UNEVENNESS * stored.bytes()
                || !context.memory().tryReserve(stored.bytes() + stored.bytes() / 4 + bytes)) {
            return otherwise.get();
        }
        RowTable table = new RowTable(
                task.memory(),
                rows.totalRows(),
                slotBytes,
                Seeds.TABLE.of(context.join().seed()));
        return Phase.inPieces(
                "clear table",
                table::clear,
                () -> StoredRowPass.of(
                        "build table", task, rows, reading -> inserting(table, reading), table::hasFailed, () -> {
                            if (table.seal()) {
                                context.count(Counter.ROW_TABLES_BUILT, 1);
                                return built.apply(table);
                            }
                            table.close();
                            return otherwise.get();
                        }));
    }

    private ToIntFunction<PageReader> inserting(RowTable table, TaskContext reading) {
        ProbeState state = reading.probeState();
        long[] addresses = reading.longs();
        long[] sizes = reading.longs();
        return reader -> {
            int count = reader.next(addresses);
            for (int i = 0; i < count; i++) {
                sizes[i] = layout.sizeOf(addresses[i]);
            }
            table.insert(addresses, sizes, count, state);
            return count;
        };
    }
}
