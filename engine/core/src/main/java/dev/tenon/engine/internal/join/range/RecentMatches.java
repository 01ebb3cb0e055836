package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.Raw;
import org.jspecify.annotations.Nullable;

/**
 * One worker's last match for each key of an as-of join, and the values for which it holds. Probe rows that come in the order
 * of their times mostly have the same match as the one before them with their key, and are then spared the search. If few do,
 * it stands aside for a while.
 *
 * <pre>
 * | least key | how many keys from that on | address of the row |
 * </pre>
 *
 * An entry is as long as a group of the {@link RangeIndex}, so it lies at a fixed distance from its own.
 */
final class RecentMatches {
    private static final int WIDTH = 8;
    private static final int ROW = 16;

    /** It is judged once each key has had this many rows, and if it fails rests for many times as long. */
    private static final int TRIAL_ROWS_PER_KEY = 8;

    private static final int REST_TRIALS = 64;

    private final RangeIndex index;
    private final long distance;
    private final long trialRows;
    private final int excludesEqual;
    private final int[] probeRows;
    private final long[] buildRows;
    private int hits;

    private long tried;
    private long triedHits;
    private long restingRows;

    private RecentMatches(RangeIndex index, Bound start, TaskContext task) {
        Block entries = task.memory().allocate((long) index.groupCount() * RangeIndex.GROUP_BYTES, "the index");
        Raw.zero(entries.address(), entries.size());
        this.index = index;
        this.distance = entries.address() - index.groups();
        this.trialRows = (long) TRIAL_ROWS_PER_KEY * index.groupCount();
        this.excludesEqual = start.holdsForEqualKeys() ? 0 : 1;
        this.buildRows = task.longs();
        this.probeRows = new int[buildRows.length];
    }

    /** Returns null where more than the closest row may be wanted, or the keys are too many to stay in the cache. */
    static @Nullable RecentMatches of(Search search, RangeIndex index, TaskContext task) {
        boolean fits = (long) index.groupCount() * RangeIndex.GROUP_BYTES
                <= task.memoryPlan().bufferBytes() / 2;
        return search.stopsAtFirst && search.start != null && search.end == null && fits
                ? new RecentMatches(index, search.start, task)
                : null;
    }

    /** Tells whether to try it on a batch of that many rows. */
    boolean takes(int rows) {
        hits = 0;
        restingRows -= rows;
        return restingRows < 0;
    }

    /** Takes the rows that it has a match for out of a list of rows and their groups, and returns how many are left. */
    int resolve(int[] rows, long[] groups, int count, long[] keys, long flip) {
        for (int i = 0; i < count; i++) {
            long entry = groups[i] + distance;
            long offset = (keys[rows[i]] ^ flip) - Raw.getLong(entry);
            long width = Raw.getLong(entry + WIDTH);
            // The borrow of an unsigned subtraction.
            buildRows[i] =
                    Raw.getLong(entry + ROW) & (((~offset & width) | ((~offset | width) & (offset - width))) >> 63);
        }

        int found = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            long match = buildRows[i];
            probeRows[found] = row;
            buildRows[found] = match;
            rows[i - found] = row;
            groups[i - found] = groups[i];
            found += (int) (-match >>> 63);
        }
        hits = found;
        judge(count);
        return count - found;
    }

    /** Notes the entries that a search has found. One before its group's first stands for none. */
    void remember(long[] groups, int[] entries, int count) {
        for (int i = 0; i < count; i++) {
            long group = groups[i];
            int entry = entries[i];
            int first = RangeIndex.first(group);
            if (entry >= first) {
                long key = index.key(entry);
                long next = entry + 1 < first + RangeIndex.count(group) ? index.key(entry + 1) : Long.MAX_VALUE;
                Raw.putLong(group + distance, key + excludesEqual);
                Raw.putLong(group + distance + WIDTH, next == key ? 0 : next - key - excludesEqual);
                Raw.putLong(group + distance + ROW, index.row(entry));
            }
        }
    }

    boolean hasHits() {
        return hits > 0;
    }

    /** Adds the resolved rows to some pairs. */
    void list(CandidatePairs into) {
        System.arraycopy(probeRows, 0, into.probeRows, into.size, hits);
        System.arraycopy(buildRows, 0, into.buildRows, into.size, hits);
        into.size += hits;
    }

    /** Tells whether a check has dropped any of those pairs. Such a row has to be searched for after all, so this then rests. */
    boolean anyFailed(long[] matches) {
        long missing = 0;
        for (int i = 0; i < hits; i++) {
            missing |= matches[probeRows[i]] - 1;
        }
        hits = 0;
        restingRows = missing < 0 ? Long.MAX_VALUE : restingRows;
        return missing < 0;
    }

    void clear() {
        hits = 0;
    }

    private void judge(int rows) {
        tried += rows;
        triedHits += hits;
        if (tried >= trialRows) {
            restingRows = triedHits < tried / 3 ? REST_TRIALS * tried : 0;
            tried = 0;
            triedHits = 0;
        }
    }
}
