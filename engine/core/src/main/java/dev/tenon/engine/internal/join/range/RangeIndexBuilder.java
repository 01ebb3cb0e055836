package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.HashTableBuilder;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.JoinHashTable;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The phases that make a {@link RangeIndex} of stored rows: list, sort, copy into entries, describe each key's group, hash. */
final class RangeIndexBuilder {
    /** The most rows that an index can number. */
    static final int MAX_ROWS = 1 << 30;

    private static final int PIECE = 1 << 14;

    private final OperatorContext context;
    private final TaskContext task;
    private final Search search;
    private final Partitions rows;
    private final Block sorted;

    /** First the sort's second buffer, and then the groups. */
    private final Block groups;

    private final SortRecords records;
    private final JoinHashTable table;
    private final AtomicInteger recordCount = new AtomicInteger();
    private final AtomicInteger groupCount = new AtomicInteger();

    RangeIndexBuilder(OperatorContext context, Search search, Partitions rows) {
        this.context = context;
        this.task = context.task();
        this.search = search;
        this.rows = rows;
        this.sorted = task.memory().allocate(rows.totalRows() * SortRecords.BYTES, "sorting");
        this.groups = task.memory().allocate(rows.totalRows() * SortRecords.BYTES, "sorting");
        this.table = HashTableBuilder.createTable(task, context.plan(), context.workers() > 1);
        this.records = new SortRecords(sorted.address(), groups.address());
    }

    /** Returns the most memory that an index takes for a row, also while it is built. */
    static long maxBytesPerRow(Search search, TableKind table) {
        long lasting = RangeIndex.GROUP_BYTES + (1L << RangeIndex.entryShift(search)) + Integer.BYTES;
        // Size classes waste up to an eighth.
        return lasting + lasting / 8 + JoinHashTable.maxBytesPerRow(table) * 3L / 4;
    }

    /** Builds an index of the rows that are not {@code leftOut}. It is freed with the context's memory. */
    Phase build(@Nullable LongPredicate leftOut, Function<RangeIndex, Phase> then) {
        return sort(leftOut, () -> layOut(index -> hash(index, group -> group, 0, () -> then.apply(index))));
    }

    /** Builds only a table that leads to the most preferred row of each key, or to its word at an offset other than 0. */
    Phase buildBestOfKeys(int valueOffset, Function<JoinIndex, Phase> then) {
        return sort(
                null,
                () -> layOut(index -> hash(
                        index,
                        group -> index.row(RangeIndex.first(group) + RangeIndex.count(group) - 1),
                        valueOffset,
                        () -> then.apply(index.table()))));
    }

    private Phase sort(@Nullable LongPredicate leftOut, Supplier<Phase> then) {
        // Rows that were read in order then stay nearly so, however the workers shared them out, and need little
        // sorting.
        long[] pages = rows.pagesBy(page -> search.key(Page.firstRow(page)));
        AtomicInteger taken = new AtomicInteger();
        LongSupplier queue = () -> {
            int next = taken.getAndIncrement();
            return next < pages.length ? pages[next] : 0;
        };
        return new Phase(
                "list index",
                _ -> new Lister(queue, leftOut),
                () -> new ParallelSort(records, recordCount.get(), search, context.workers()).start(then));
    }

    private Phase layOut(Function<RangeIndex, Phase> then) {
        int count = recordCount.get();
        int shift = RangeIndex.entryShift(search);

        RangeIndex index = new RangeIndex(
                table,
                groups.address(),
                0,
                task.memory().allocate((count + 1L) << shift, "the index").address(),
                shift,
                task.memory()
                        .allocate((count + 1L) * Integer.BYTES, "the index")
                        .address());
        Raw.putInt(index.slotAt(count), count);

        AtomicInteger pieces = new AtomicInteger();
        Supplier<Phase> grouping = () -> new Phase(
                "group index",
                _ -> new GroupWriter(index, search, records, count, pieces, groupCount),
                () -> then.apply(index.withGroupCount(groupCount.get())));
        return Phase.inPieces("copy index", piece -> copy(index, piece * PIECE, count), grouping);
    }

    private boolean copy(RangeIndex index, long from, int count) {
        int to = (int) Math.min(from + PIECE, count);
        for (int entry = (int) Math.min(from, count); entry < to; entry++) {
            index.put(entry, records.key(entry), records.row(entry));
        }
        if (search.hasLinks()) {
            for (int entry = (int) Math.min(from, count); entry < to; entry++) {
                index.putEnd(entry, search.end(index.row(entry)));
            }
        }
        return from < count;
    }

    private Phase hash(RangeIndex index, LongUnaryOperator valueOfGroup, int valueOffset, Supplier<Phase> then) {
        sorted.close();
        table.allocate(index.groupCount(), false);
        return HashTableBuilder.build(
                table,
                task.metrics(),
                () -> {
                    HashTableBuilder.Entries entries =
                            entries(index, valueOfGroup).withValuesAt(valueOffset);
                    return _ -> new HashTableBuilder(task).inserting(table, entries);
                },
                then);
    }

    /** Returns an entry for each group, which all workers draw on. */
    private HashTableBuilder.Entries entries(RangeIndex index, LongUnaryOperator valueOfGroup) {
        AtomicLong taken = new AtomicLong();
        return (words, values) -> {
            long first = taken.getAndAdd(words.length);
            int count = Math.clamp(index.groupCount() - first, 0, words.length);
            for (int i = 0; i < count; i++) {
                long group = index.groups() + (first + i) * RangeIndex.GROUP_BYTES;
                words[i] = search.word(index.row(RangeIndex.first(group)));
                values[i] = valueOfGroup.applyAsLong(group);
            }
            return count > 0 ? count : HashTableBuilder.Entries.END;
        };
    }

    /** Writes a record for each row that can match. */
    private final class Lister implements Phase.Task {
        private final LongSupplier pages;
        private final @Nullable LongPredicate leftOut;
        private final PageReader reader = task.reader(search.layout);
        private final long[] addresses = task.longs();
        private final int[] nullable = search.nullableColumns(search.build());
        private final Vector column = task.chunk(List.of(PhysicalType.WORD)).vectors[0];

        /** Keeps the JIT from dropping loads that only warm the cache. */
        @SuppressWarnings("UnusedVariable")
        private long touched;

        Lister(LongSupplier pages, @Nullable LongPredicate leftOut) {
            this.pages = pages;
            this.leftOut = leftOut;
        }

        @Override
        public Step step() {
            int count = reader.next(addresses);
            if (count == 0) {
                long page = pages.getAsLong();
                // Rows of varying length are a chain, whose misses would come one by one.
                touched = page == 0 ? 0 : Raw.touchRange(Page.firstRow(page), Page.usedBytes(page));
                return reader.only(page) ? Step.WORKED : Step.DONE;
            }
            for (int place : nullable) {
                search.layout.read(place, addresses, count, column);
                count = column.hasNulls ? drop(count, i -> column.nulls[i]) : count;
            }
            if (leftOut != null) {
                count = drop(count, i -> leftOut.test(addresses[i]));
            }

            int first = recordCount.getAndAdd(count);
            for (int i = 0; i < count; i++) {
                long row = addresses[i];
                SortRecords.put(
                        SortRecords.at(records.records(), first + i),
                        search.hash(search.word(row)),
                        search.key(row),
                        row);
            }
            return Step.WORKED;
        }

        private int drop(int count, IntPredicate dropped) {
            int kept = 0;
            for (int i = 0; i < count; i++) {
                if (!dropped.test(i)) {
                    addresses[kept++] = addresses[i];
                }
            }
            return kept;
        }
    }
}
