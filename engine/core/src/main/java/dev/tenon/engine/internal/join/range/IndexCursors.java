package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * A cursor into a {@link RangeIndex} for each row of a probe batch. A cursor starts on the last entry that is not past the
 * row's key, and walks down. Starting them is a pass over the batch for each step, without branches, so that the cache
 * misses of all rows overlap.
 */
final class IndexCursors implements Candidates {
    private final Search search;
    private final RangeIndex index;
    private final ProbeState state;
    private final Bound.@Nullable Values starts;
    private final Bound.@Nullable Values ends;

    // For each cursor: its probe row, its next entry, and its group's first.
    private final int[] rows;
    private final int[] cursors;
    private final int[] floors;

    // While they are started: each one's key, a group or a place to load, and the entries that are left to bisect.
    private final long[] keys;
    private final long[] addresses;
    private final int[] widths;
    private final int[] bisected;

    private Chunk probe = new Chunk(new Vector[0], 0);
    private int firstOpen;
    private int count;
    private int quota;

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
        this.addresses = task.longs();
        this.widths = new int[capacity];
        this.bisected = new int[capacity];
    }

    @Override
    public void start(KeyedRows batch, long @Nullable [] settled) {
        probe = batch.columns;
        state.upcoming = probe.upcoming;
        index.table().find(search.words(batch), batch.size(), state);
        count = search.listFound(state, probe, settled, rows, addresses);
        firstOpen = 0;
        quota = 1;

        Bound start = search.start;
        if (start == null) {
            startAtTops();
            return;
        }
        findSlots(start.probeKeys(probe), start.flip());
        readSlots();
        touched = Raw.touch(addresses, count);
        for (int open = bisectAll(); open > 0; ) {
            open = bisect(open);
        }
        if (!start.holdsForEqualKeys()) {
            passFailingTies(requireNonNull(starts));
        }
        if (search.end != null) {
            prepareEnds(search.end.probeKeys(probe), search.end.flip());
        }
    }

    @Override
    public boolean hasMore() {
        return firstOpen < count;
    }

    @Override
    public int firstOpenRow() {
        return rows[firstOpen];
    }

    @Override
    public void listAll(CandidatePairs into) {
        int size = 0;
        for (; firstOpen < count; firstOpen++) {
            size = walk(firstOpen, into, size, into.probeRows.length);
            if (cursors[firstOpen] >= floors[firstOpen]) {
                break;
            }
        }
        into.size = size;
    }

    @Override
    public void listSomeOfEach(CandidatePairs into) {
        if (quota == 1 && ends == null) {
            listOneOfEach(into);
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

    private void startAtTops() {
        for (int i = 0; i < count; i++) {
            floors[i] = RangeIndex.first(addresses[i]);
            cursors[i] = floors[i] + RangeIndex.count(addresses[i]) - 1;
        }
    }

    private void findSlots(long[] probeKeys, long flip) {
        for (int i = 0; i < count; i++) {
            long group = addresses[i];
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

    private int bisectAll() {
        int open = 0;
        for (int i = 0; i < count; i++) {
            bisected[open] = i;
            open += halve(i);
        }
        return open;
    }

    private int bisect(int open) {
        int kept = 0;
        for (int j = 0; j < open; j++) {
            int i = bisected[j];
            bisected[kept] = i;
            kept += halve(i);
        }
        return kept;
    }

    /** Does one step of a binary search, and returns 1 if more are needed. For an empty slot it reads an entry in vain. */
    private int halve(int i) {
        int width = widths[i];
        int half = width >>> 1;
        long key = keys[i];
        long middle = index.key(cursors[i] + 1 + half);
        long difference = key - middle;
        int isPast = (int) ((difference ^ ((key ^ middle) & (difference ^ key))) >> 63);
        int advances = ~isPast & (-width >> 31);

        cursors[i] += (half + 1) & advances;
        int rest = half + ((width - 2 * half - 1) & advances);
        widths[i] = rest;
        return -rest >>> 31;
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

    /** From here on the keys are those that an end has to reach. The walk has branches, so its first lines are loaded ahead. */
    private void prepareEnds(long[] probeKeys, long flip) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            keys[i] = probeKeys[rows[i]] ^ flip;
            sum += index.end(Math.max(cursors[i], 0)) + index.end(Math.max(cursors[i] - 2, 0));
        }
        touched = sum;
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
