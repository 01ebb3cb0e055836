package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.RowOrder;
import dev.tenon.engine.internal.partition.RunMerger;
import dev.tenon.engine.internal.partition.RunWriter;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A build side on disk, in the order of a {@link Search} and cut into blocks that each fit the memory together with an index.
 * What it remembers of each block's edges tells which blocks a probe row has to meet.
 *
 * <p>One long interval would make every later probe row come down to its block. So an interval that reaches past the next
 * block may be <em>set aside</em>, for a further pass over only such intervals.
 */
final class SortedBlocks implements AutoCloseable {
    private static final int ROWS_PER_STEP = 4096;

    /** {@code maxEnd} is of the rows that have the last hash, since only that key goes on into the next block. */
    private record Zone(SpilledRows rows, long firstHash, long firstKey, long lastHash, long lastKey, long maxEnd) {}

    private final Search search;
    private final List<Zone> zones = new ArrayList<>();

    /** For each block, the latest end of its last key's rows that stay in it or in the blocks before. */
    private long[] reaches = {};

    private boolean setsAside;

    SortedBlocks(Search search) {
        this.search = search;
    }

    /** Returns the order that the rows have to come in. Its words are unsigned, and the search's are not. */
    RowOrder order() {
        return new RowOrder() {
            @Override
            public long word(long row, int depth) {
                return Long.MIN_VALUE ^ (depth == 0 ? hashOf(row) : depth == 1 ? search.key(row) : search.rank(row));
            }

            @Override
            public int words(long row) {
                return 3;
            }
        };
    }

    /** Returns the task that cuts the sorted rows into blocks. A row takes {@code indexBytes} more than its own. */
    Phase.Task cut(RunMerger rows, RunWriter writer, long blockBytes, long indexBytes) {
        return new Phase.Task() {
            private long bytes;
            private long firstHash;
            private long firstKey;
            private long lastHash;
            private long lastKey;
            private long maxEnd;

            @Override
            public Step step() {
                for (int done = 0; done < ROWS_PER_STEP && !rows.isEmpty(); done++) {
                    add(rows.row());
                    rows.advance();
                }
                if (!rows.isEmpty()) {
                    return Step.WORKED;
                }
                endBlock();
                rows.close();
                return Step.DONE;
            }

            private void add(long row) {
                long rowBytes = search.layout.sizeOf(row) + indexBytes;
                if (bytes > 0 && bytes + rowBytes > blockBytes) {
                    endBlock();
                }
                long hash = hashOf(row);
                lastKey = search.key(row);
                maxEnd = bytes > 0 && hash == lastHash ? Math.max(maxEnd, endOf(row)) : endOf(row);
                lastHash = hash;
                if (bytes == 0) {
                    firstHash = hash;
                    firstKey = lastKey;
                }
                bytes += rowBytes;
                writer.add(row);
            }

            private void endBlock() {
                zones.add(new Zone(writer.finish(), firstHash, firstKey, lastHash, lastKey, maxEnd));
                bytes = 0;
            }
        };
    }

    /** Ends the cutting. */
    void seal(boolean maySetAside) {
        setsAside = maySetAside
                && search.end != null
                && IntStream.range(0, count()).anyMatch(block -> zones.get(block).maxEnd > cutoff(block));
        reaches = new long[count()];
        for (int block = 0; block < count(); block++) {
            Zone zone = zones.get(block);
            long own = setsAside ? Math.min(zone.maxEnd, cutoff(block)) : zone.maxEnd;
            reaches[block] = block > 0 && zones.get(block - 1).lastHash == zone.lastHash
                    ? Math.max(own, reaches[block - 1])
                    : own;
        }
    }

    int count() {
        return zones.size();
    }

    boolean setsAside() {
        return setsAside;
    }

    /** Returns what tells the rows of a block that are set aside, or null if there are none. */
    @Nullable
    LongPredicate setAside(int block) {
        Zone zone = zones.get(block);
        long cutoff = cutoff(block);
        return setsAside && zone.maxEnd > cutoff ? row -> endOf(row) > cutoff && hashOf(row) == zone.lastHash : null;
    }

    KeyedRowSource read(TaskContext task, int from, int to) {
        return SpilledRows.read(
                task, zones.subList(from, to).stream().map(Zone::rows).toList());
    }

    /** Returns the last of some blocks that starts at or before a key, or else the first of them. */
    int lastUpTo(long hash, long key, int from, int to) {
        int low = from;
        for (int high = to - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            Zone zone = zones.get(middle);
            if (zone.firstHash < hash || (zone.firstHash == hash && zone.firstKey <= key)) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** Tells whether the blocks before one have rows of a key whose ends may reach a value. */
    boolean goesOnBelow(int block, long hash, long leastEnd) {
        return block > 0 && zones.get(block - 1).lastHash == hash && reaches[block - 1] >= leastEnd;
    }

    /** Tells whether the block before one may hold a row that is as good as this, for all that their keys tell. */
    boolean tiesBelow(int block, long row) {
        return search.hasInexactKeys() && zones.get(block - 1).lastKey == search.key(row);
    }

    @Override
    public void close() {
        zones.forEach(zone -> zone.rows.close());
    }

    private long cutoff(int block) {
        return block + 2 < count() && zones.get(block + 2).firstHash == zones.get(block).lastHash
                ? zones.get(block + 2).firstKey
                : Long.MAX_VALUE;
    }

    private long hashOf(long row) {
        return search.hash(search.word(row));
    }

    private long endOf(long row) {
        return search.end == null ? Long.MAX_VALUE : search.end(row);
    }
}
