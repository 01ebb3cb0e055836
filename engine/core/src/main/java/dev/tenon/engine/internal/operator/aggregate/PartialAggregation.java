package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.FilterBypass;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * What one worker has aggregated. Its table takes new groups until it is <em>frozen</em>, and from then on the rows of other
 * groups overflow. The lock is held while it takes a batch, and by whoever looks at it meanwhile.
 */
final class PartialAggregation implements Output.Writer {
    /** More than this for cells would only slow the snapshots down. */
    static final long MAX_CELL_BYTES = 32 << 20;

    /** Where keys repeat this often, a table pays even once it has outgrown the cache. */
    private static final int MIN_ROWS_PER_GROUP = 3;

    private static final int GROUPS_PER_FLUSH = 3000;

    final ReentrantLock lock = new ReentrantLock();
    final GroupTable table;
    final GroupUpdater updater;

    private final long cacheBytes;
    private final LongPredicate mayGrow;
    private final Consumer<KeyedRows> overflow;
    /** The one group of an aggregation without keys. */
    private final long onlyGroup;

    private final FilterBypass bypass = new FilterBypass();
    private boolean frozen;
    private long rows;
    private long rowsAtFlush;

    /** {@code mayHold} is asked whether the table may take that many bytes. Its first groups are always taken. */
    PartialAggregation(
            TaskContext task,
            Grouping grouping,
            GroupKeys keys,
            long cellBytes,
            long cacheBytes,
            LongPredicate mayHold,
            Consumer<KeyedRows> overflow) {
        this.table = new GroupTable(task.memory(), grouping, keys.isNumbered(), cellBytes);
        this.updater = new GroupUpdater(grouping, keys, task);
        this.overflow = overflow;
        this.cacheBytes = cacheBytes;
        this.mayGrow = bytes -> {
            boolean pays = bytes <= cacheBytes || keysRepeat();
            frozen = frozen || (table.size() > 0 && !(pays && mayHold.test(bytes)));
            return !frozen;
        };
        this.onlyGroup = keys.count() == 0 ? addOnlyGroup(keys.format().seed()) : 0;
    }

    @Override
    public void write(Chunk chunk) {
        lock.lock();
        try {
            rows += chunk.size;
            if (onlyGroup != 0) {
                updater.addToOnly(table, chunk, onlyGroup);
            } else {
                group(chunk, updater.lookup.encode(chunk.vectors, chunk.size));
            }
        } finally {
            lock.unlock();
        }
    }

    /** Where a frozen table has the groups of few rows, looking for them costs more than it saves. A watcher needs it done. */
    private void group(Chunk chunk, long[] words) {
        if (frozen && !table.countsRows() && bypass.skipsBatch()) {
            overflow.accept(new KeyedRows(chunk, words));
            return;
        }
        int refused = updater.add(table, chunk, words, mayGrow, overflow);
        if (frozen) {
            bypass.record(chunk.size, refused);
        }
    }

    /** The word of no keys is the seed. */
    private long addOnlyGroup(long word) {
        return table.add(table.slotOf(word), word, Long.BYTES);
    }

    /** Tells whether new groups keep coming although keys repeat. The keys are then clustered, and the old ones will not return. */
    boolean isWorthFlushing() {
        return !frozen
                && keysRepeat()
                && (rowsAtFlush > 0 ? table.size() >= GROUPS_PER_FLUSH : table.bytesWith(0, 0) / 2 > cacheBytes);
    }

    /** Starts afresh with slots that fit a core's cache. The caller has listed the groups so far, and nobody watches them. */
    void flush() {
        table.forgetGroups(GROUPS_PER_FLUSH + updater.lookup.groups.length);
        rowsAtFlush = rows;
    }

    private boolean keysRepeat() {
        return rows - rowsAtFlush >= MIN_ROWS_PER_GROUP * table.size();
    }

    boolean isFrozen() {
        return frozen;
    }

    /** Returns the rows that it has been given. */
    long rows() {
        return rows;
    }
}
