package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * A cursor into a {@link RangeIndex} for each row of a probe batch. A cursor starts on the last entry that is not past the
 * row's key, and walks down. Starting them is a pass over the batch for each step, without branches, so that the cache
 * misses of all rows overlap.
 */
final class IndexCursors implements Candidates {
    /** After so many steps of all cursors together, those that are left have far to go, and each walks on its own. */
    private static final int MAX_ROUNDS = 8;

    private final Search search;
    private final RangeIndex index;
    private final ProbeState state;
    private final Bound.@Nullable Values starts;
    private final Bound.@Nullable Values ends;
    private final @Nullable RecentMatches recent;

    // For each cursor: its probe row, its next entry, and its group's first.
    private final int[] rows;
    private final int[] cursors;
    private final int[] floors;

    // While they are started: each one's key, its group, a place to load, and the entries that are left to bisect.
    private final long[] keys;
    private final long[] groups;
    private final long[] addresses;
    private final int[] widths;
    private final int[] bisected;

    private KeyedRows batch = new KeyedRows(new Chunk(new Vector[0], 0), new long[0]);
    private Chunk probe = batch.columns;
    private int firstOpen;
    private int count;
    private int quota;

    // The rounds that are left, and the cursors that have done this one and go on.
    private int rounds;
    private int survivors;

    /** Keeps the JIT from dropping loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    IndexCursors(Search search, RangeIndex index, TaskContext task) {
        int capacity = task.memoryPlan().chunkRows();
        task.memory().reserve(5L * Integer.BYTES * capacity, "the rows in flight");
        this.search = search;
        this.index = index;
        this.state = task.probeState();
        this.starts = search.start == null ? null : search.start.values();
        this.ends = search.end == null ? null : search.end.values();
        this.rows = new int[capacity];
        this.cursors = new int[capacity];
        this.floors = new int[capacity];
        this.keys = task.longs();
        this.groups = task.longs();
        this.addresses = task.longs();
        this.recent = RecentMatches.of(search, index, task);
        this.widths = new int[capacity];
        this.bisected = new int[capacity];
    }

    @Override
    public void start(KeyedRows batch, long @Nullable [] settled) {
        this.batch = batch;
        probe = batch.columns;
        if (search.hasKeys || index.groupCount() == 0) {
            state.upcoming = probe.upcoming;
            index.table().find(search.words(batch), batch.size(), state);
            count = search.listFound(state, probe, settled, rows, groups);
        } else {
            count = search.listAll(index.groups(), probe, settled, rows, groups);
        }
        firstOpen = 0;
        quota = 1;
        rounds = 0;

        Bound start = search.start;
        if (start == null) {
            startAtTops();
            return;
        }
        RecentMatches cache = recent != null && recent.takes(count) ? recent : null;
        if (cache != null) {
            count = cache.resolve(rows, groups, count, start.probeKeys(probe), start.flip());
        }
        findSlots(start.probeKeys(probe), start.flip());
        readSlots();
        touched = ends == null ? Raw.touch(addresses, count) : touchWithLinesBefore();
        bisect();
        if (!start.holdsForEqualKeys()) {
            passFailingTies(requireNonNull(starts));
        }
        if (cache != null) {
            cache.remember(groups, cursors, count);
        }
        if (search.end != null) {
            prepareEnds(search.end);
        }
    }

    @Override
    public boolean hasMore() {
        return firstOpen < count || (recent != null && recent.hasHits());
    }

    @Override
    public int firstOpenRow() {
        return rows[firstOpen];
    }

    @Override
    public void listAll(CandidatePairs into) {
        int size = 0;
        while (rounds > 0 && count > 0 && size <= into.probeRows.length * 7 / 8) {
            size = stepEach(into, size, Math.min(count, firstOpen + into.probeRows.length - size));
        }
        for (; rounds == 0 && firstOpen < count; firstOpen++) {
            size = walk(firstOpen, into, size, into.probeRows.length);
            if (cursors[firstOpen] >= floors[firstOpen]) {
                break;
            }
        }
        into.size = size;
    }

    @Override
    public void listSomeOfEach(CandidatePairs into) {
        if (search.linksRanks) {
            listMostPreferred(into);
        } else if (quota == 1 && ends == null) {
            listOneOfEach(into);
            if (recent != null) {
                recent.list(into);
            }
        } else {
            int each = Math.min(quota, into.probeRows.length / count);
            into.size = 0;
            for (int i = 0; i < count; i++) {
                into.size = walk(i, into, into.size, into.size + each);
            }
        }
        quota = Math.min(4 * quota, into.probeRows.length);
    }

    @Override
    public void close(long[] matches) {
        if (recent != null && recent.anyFailed(matches)) {
            start(batch, matches);
            return;
        }
        int kept = 0;
        for (int i = 0; i < count; i++) {
            if (matches[rows[i]] == CandidatePairs.NO_ROW && cursors[i] >= floors[i]) {
                rows[kept] = rows[i];
                cursors[kept] = cursors[i];
                floors[kept] = floors[i];
                keys[kept++] = keys[i];
            }
        }
        count = kept;
    }

    @Override
    public void clear() {
        count = 0;
        if (recent != null) {
            recent.clear();
        }
    }

    private void startAtTops() {
        for (int i = 0; i < count; i++) {
            floors[i] = RangeIndex.first(groups[i]);
            cursors[i] = floors[i] + RangeIndex.count(groups[i]) - 1;
        }
    }

    private void findSlots(long[] probeKeys, long flip) {
        for (int i = 0; i < count; i++) {
            long group = groups[i];
            long key = probeKeys[rows[i]] ^ flip;
            int first = RangeIndex.first(group);
            keys[i] = key;
            floors[i] = first;
            addresses[i] = index.slotAt(first + RangeIndex.slot(group, key));
        }
    }

    /** Puts each cursor just before its slot. */
    private void readSlots() {
        for (int i = 0; i < count; i++) {
            long bounds = Raw.getLong(addresses[i]);
            int first = (int) bounds;
            int width = (int) (bounds >>> Integer.SIZE) - first;
            cursors[i] = first - 1;
            widths[i] = width;
            addresses[i] = index.entryAt(first + (width >>> 1));
        }
    }

    /** A walk goes on to the entries before. Their line is cheapest to load while its page is being looked up anyway. */
    private long touchWithLinesBefore() {
        long first = index.entryAt(0);
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Raw.getLong(addresses[i]) + Raw.getLong(Math.max(addresses[i] - BitUtil.CACHE_LINE_LENGTH, first));
        }
        return sum;
    }

    private void bisect() {
        int open = 0;
        for (int i = 0; i < count; i++) {
            halve(i);
        }
        for (int i = 0; i < count; i++) {
            bisected[open] = i;
            open += -widths[i] >>> 31;
        }
        while (open > 0) {
            open = bisectAgain(open);
        }
    }

    private int bisectAgain(int open) {
        for (int j = 0; j < open; j++) {
            halve(bisected[j]);
        }
        int kept = 0;
        for (int j = 0; j < open; j++) {
            int i = bisected[j];
            bisected[kept] = i;
            kept += -widths[i] >>> 31;
        }
        return kept;
    }

    /** Does one step of a binary search. For an empty slot it reads an entry in vain. */
    private void halve(int i) {
        int width = widths[i];
        int half = width >>> 1;
        int advances = ~lessMask(keys[i], index.key(cursors[i] + 1 + half)) & (-width >> 31);

        cursors[i] += (half + 1) & advances;
        widths[i] = half + ((width - 2 * half - 1) & advances);
    }

    /** Among the entries with a probe row's own key, those that fail come last. It gallops down past them. */
    private void passFailingTies(Bound.Values values) {
        for (int i = 0; i < count; i++) {
            int failing = cursors[i] + 1;
            int stride = 1;
            for (; fails(i, failing - stride, values); stride *= 2) {
                failing -= stride;
            }
            for (stride /= 2; stride > 0; stride /= 2) {
                failing -= fails(i, failing - stride, values) ? stride : 0;
            }
            cursors[i] = failing - 1;
        }
    }

    private boolean fails(int i, int entry, Bound.Values values) {
        return entry >= floors[i]
                && index.key(entry) == keys[i]
                && !values.holdsOnTie(index.row(entry), probe, rows[i]);
    }

    /** From here on the keys are those that an end has to reach. It drops the cursors that have no entry. */
    private void prepareEnds(Bound end) {
        long[] probeKeys = end.probeKeys(probe);
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            int entry = cursors[i];
            int floor = floors[i];
            rows[kept] = row;
            cursors[kept] = entry;
            floors[kept] = floor;
            keys[kept] = probeKeys[row] ^ end.flip();
            kept += (floor - 1 - entry) >>> 31;
        }
        count = kept;
        survivors = 0;
        rounds = end.inequality().exact() && !search.stopsAtFirst ? MAX_ROUNDS : 0;
    }

    /**
     * Moves the cursors of this round up to {@code to} by one entry each, and returns the new size of the pairs. Most have one or
     * two matches, so a loop for each would mispredict its end.
     */
    private int stepEach(CandidatePairs into, int size, int to) {
        readEntries(to, requireNonNull(search.end).holdsForEqualKeys() ? 0 : -1);
        int end = size;
        int kept = survivors;
        for (int i = firstOpen; i < to; i++) {
            int row = rows[i];
            int next = cursors[i];
            int floor = floors[i];
            into.probeRows[end] = row;
            into.buildRows[end] = addresses[i];
            end += (int) (-addresses[i] >>> 63);

            rows[kept] = row;
            cursors[kept] = next;
            floors[kept] = floor;
            keys[kept] = keys[i];
            kept += (floor - 1 - next) >>> 31;
        }

        boolean endsRound = to == count;
        firstOpen = endsRound ? 0 : to;
        survivors = endsRound ? 0 : kept;
        count = endsRound ? kept : count;
        rounds -= endsRound ? 1 : 0;
        return end;
    }

    /** Leaves each cursor's match, or 0, in the addresses. In one loop with the compaction, every load would wait for the last. */
    private void readEntries(int to, long failsEqual) {
        for (int i = firstOpen; i < to; i++) {
            int entry = cursors[i];
            // Complementing both turns "less than" into "not at most".
            int fallsShort = lessMask(index.end(entry) ^ failsEqual, keys[i] ^ failsEqual) ^ (int) failsEqual;
            addresses[i] = index.row(entry) & ~fallsShort;
            cursors[i] = (index.parent(entry) & fallsShort) | ((entry - 1) & ~fallsShort);
        }
    }

    /** Returns all ones if {@code x < y} and else 0, without a branch. */
    private static int lessMask(long x, long y) {
        long difference = x - y;
        return (int) ((difference ^ ((x ^ y) & (difference ^ x))) >> 63);
    }

    /** The most preferred of all rows up to an entry is the root of its links. */
    private void listMostPreferred(CandidatePairs into) {
        into.size = 0;
        for (int i = 0; i < count; i++) {
            int entry = cursors[i];
            if (entry >= floors[i]) {
                while (index.parent(entry) != RangeIndex.NO_ENTRY) {
                    entry = index.jump(entry) != RangeIndex.NO_ENTRY ? index.jump(entry) : index.parent(entry);
                }
                into.probeRows[into.size] = rows[i];
                into.buildRows[into.size++] = index.row(entry);
            }
        }
    }

    private void listOneOfEach(CandidatePairs into) {
        int size = 0;
        for (int i = 0; i < count; i++) {
            int entry = cursors[i]--;
            into.probeRows[size] = rows[i];
            into.buildRows[size] = index.row(Math.max(entry, 0));
            size += (floors[i] - 1 - entry) >>> 31;
        }
        into.size = size;
    }

    /** Adds a cursor's next candidates to the pairs, from {@code size} up to {@code limit}, and returns the new size. */
    private int walk(int i, CandidatePairs into, int size, int limit) {
        int entry = cursors[i];
        int floor = floors[i];
        int row = rows[i];
        int end = size;
        while (entry >= floor && end < limit) {
            if (ends == null || reaches(entry, i, ends)) {
                into.probeRows[end] = row;
                into.buildRows[end++] = index.row(entry--);
            } else {
                int jump = index.jump(entry);
                int parent = index.parent(entry);
                entry = jump != parent && jump != RangeIndex.NO_ENTRY && !reaches(jump, i, ends) ? jump : parent;
            }
        }
        cursors[i] = entry;
        return end;
    }

    private boolean reaches(int entry, int i, Bound.Values values) {
        long end = index.end(entry);
        return end > keys[i] || (end == keys[i] && values.holdsOnTie(index.row(entry), probe, rows[i]));
    }
}
