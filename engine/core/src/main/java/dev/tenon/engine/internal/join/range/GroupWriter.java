package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Writes the groups, the directory and the links of a {@link RangeIndex} whose entries are in place. A worker claims a piece
 * of the entries, and takes the groups that start in it, however far they reach.
 */
final class GroupWriter implements Phase.Task {
    private static final int PIECE = 1 << 14;

    /** This share of a group's keys at either end does not stretch its slots, since it may hold sentinels such as the year 9999. */
    private static final int OUTLIERS = 256;

    private final RangeIndex index;
    private final Search search;
    private final SortRecords records;
    private final int count;
    private final AtomicInteger pieces;
    private final AtomicInteger groups;
    private final Bound.@Nullable Values ends;

    private int pieceEnd;
    private long group;
    private int groupEnd;
    private int next;
    private int nextSlot;

    /** The groups go to the records' spare buffer, at the places that {@code groups} counts. */
    GroupWriter(
            RangeIndex index,
            Search search,
            SortRecords records,
            int count,
            AtomicInteger pieces,
            AtomicInteger groups) {
        this.index = index;
        this.search = search;
        this.records = records;
        this.count = count;
        this.pieces = pieces;
        this.groups = groups;
        this.ends = search.end == null ? null : search.end.values();
    }

    @Override
    public Step step() {
        if (next == groupEnd && next >= pieceEnd && !claimPiece()) {
            return Step.DONE;
        }
        for (int stop = Math.min(next + PIECE, count); next < stop && (next < groupEnd || next < pieceEnd); ) {
            if (next == groupEnd) {
                startGroup();
            }
            int to = Math.min(groupEnd, stop);
            if (search.start != null) {
                fillDirectory(next, to);
            }
            if (search.hasLinks()) {
                link(next, to);
            }
            next = to;
        }
        return Step.WORKED;
    }

    private boolean claimPiece() {
        long from = (long) pieces.getAndIncrement() * PIECE;
        if (from >= count) {
            return false;
        }
        pieceEnd = (int) Math.min(from + PIECE, count);
        next = from == 0 ? 0 : endOfGroup((int) from - 1);
        groupEnd = next;

        int starts = 0;
        for (int entry = next; entry < pieceEnd; entry = endOfGroup(entry)) {
            starts++;
        }
        group = records.spare() + (groups.getAndAdd(starts) - 1L) * RangeIndex.GROUP_BYTES;
        return true;
    }

    private void startGroup() {
        group += RangeIndex.GROUP_BYTES;
        groupEnd = endOfGroup(next);
        nextSlot = next;
        int outliers = (groupEnd - next + OUTLIERS - 8) / OUTLIERS;
        RangeIndex.putGroup(
                group, next, groupEnd - next, index.key(next + outliers), index.key(groupEnd - 1 - outliers));
    }

    /** Gallops, so that it suits groups of one row and of all. */
    private int endOfGroup(int member) {
        long hash = records.hash(member);
        int last = member;
        int stride = 1;
        for (; stride < count - last && records.hash(last + stride) == hash; stride *= 2) {
            last += stride;
        }
        for (stride /= 2; stride > 0; stride /= 2) {
            last += stride < count - last && records.hash(last + stride) == hash ? stride : 0;
        }
        return last + 1;
    }

    private void fillDirectory(int from, int to) {
        int first = RangeIndex.first(group);
        int slot = nextSlot;
        for (int entry = from; entry < to; entry++) {
            int own = first + RangeIndex.slot(group, index.key(entry));
            // Four slots at once, of which later entries overwrite what was too much, spare a branch on each gap.
            if (own - slot < 4 && slot + 4 <= groupEnd) {
                long twice = entry * 0x1_0000_0001L;
                Raw.putLong(index.slotAt(slot), twice);
                Raw.putLong(index.slotAt(slot + 2), twice);
            } else {
                fillSlots(slot, own + 1, entry);
            }
            slot = own + 1;
        }
        nextSlot = slot;
        if (to == groupEnd) {
            fillSlots(slot, groupEnd, groupEnd);
        }
    }

    private void fillSlots(int from, int to, int entry) {
        for (int slot = from; slot < to; slot++) {
            Raw.putInt(index.slotAt(slot), entry);
        }
    }

    private void link(int from, int to) {
        int first = RangeIndex.first(group);
        for (int entry = from; entry < to; entry++) {
            long end = index.end(entry);
            int parent = entry == first ? RangeIndex.NO_ENTRY : entry - 1;
            while (parent != RangeIndex.NO_ENTRY
                    && (index.end(parent) < end
                            || (index.end(parent) == end
                                    && requireNonNull(ends).breakTie(index.row(parent), index.row(entry)) <= 0))) {
                parent = index.parent(parent);
            }

            int once = jump(parent);
            int twice = jump(once);
            index.link(entry, parent, depth(parent) - depth(once) == depth(once) - depth(twice) ? twice : parent);
            Raw.putLong(depthAt(entry), depth(parent) + 1);
        }
    }

    private int jump(int entry) {
        return entry == RangeIndex.NO_ENTRY ? entry : index.jump(entry);
    }

    private long depth(int entry) {
        return entry == RangeIndex.NO_ENTRY ? 0 : Raw.getLong(depthAt(entry));
    }

    /** A record's key has been copied, so its place is free. */
    private long depthAt(int entry) {
        return SortRecords.at(records.records(), entry) + SortRecords.KEY;
    }
}
