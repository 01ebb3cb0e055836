package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Step;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Sorts ranges of {@link SortRecords} for one worker, by their most significant digits first. Each digit is taken from the
 * values that a range really has, so evenly spread ones need a single pass, and then an insertion sort that moves little.
 */
final class RecordSorter implements Phase.Task {
    private static final int MAX_BITS = 12;
    private static final int MAX_INSERTION = 24;
    private static final int MAX_DISPLACEMENT = 32;
    private static final int RECORDS_PER_STEP = 1 << 14;

    private final SortRecords buffers;
    private final Queue<SortRecords.Range> shared;
    private final @Nullable LongBinaryOperator ties;
    private final Deque<SortRecords.Range> own = new ArrayDeque<>();
    private final int[] places = new int[1 << MAX_BITS];

    RecordSorter(SortRecords buffers, Queue<SortRecords.Range> shared, Search search) {
        this.buffers = buffers;
        this.shared = shared;
        this.ties = search.tieBreaker();
    }

    @Override
    public Step step() {
        for (int done = 0; done < RECORDS_PER_STEP; ) {
            SortRecords.Range range = own.isEmpty() ? shared.poll() : own.pop();
            if (range == null) {
                return Step.DONE;
            }
            sort(range);
            done += range.size();
        }
        return Step.WORKED;
    }

    private void sort(SortRecords.Range range) {
        if (range.size() <= MAX_INSERTION || isNearlySorted(range)) {
            insert(range);
            return;
        }
        SortRecords.Spread spread = SortRecords.Spread.of(range);
        if (!spread.isEmpty()) {
            split(range, spread);
        } else if (ties != null) {
            splitAtPivot(range, ties);
        } else {
            moveHome(range);
        }
    }

    /** Tells whether the records are of one key, and each is past all but the last few before it. Any others show it at once. */
    private static boolean isNearlySorted(SortRecords.Range range) {
        long first = SortRecords.at(range.buffer(), range.from());
        long hash = Raw.getLong(first + SortRecords.HASH);
        long passed = Long.MIN_VALUE;
        for (int i = 0; i < range.size(); i++) {
            long record = SortRecords.at(first, i);
            if (i >= MAX_DISPLACEMENT) {
                passed = Math.max(passed, Raw.getLong(SortRecords.at(first, i - MAX_DISPLACEMENT) + SortRecords.KEY));
            }
            if (Raw.getLong(record + SortRecords.HASH) != hash || Raw.getLong(record + SortRecords.KEY) <= passed) {
                return false;
            }
        }
        return true;
    }

    private void split(SortRecords.Range range, SortRecords.Spread spread) {
        int bits = Math.min(Integer.SIZE + 1 - Integer.numberOfLeadingZeros(range.size()), MAX_BITS);
        SortRecords.Digit digit = spread.digit(bits);
        Arrays.fill(places, 0, 1 << bits, 0);
        digit.count(range, places);
        for (int value = 0, next = range.from(); value < 1 << bits; value++) {
            int count = places[value];
            places[value] = next;
            next += count;
        }
        long target = buffers.other(range.buffer());
        digit.scatter(range, target, places);

        // Neighbouring small parts are finished together.
        int small = range.from();
        for (int value = 0, from = range.from(); value < 1 << bits; from = places[value++]) {
            if (places[value] - from > MAX_INSERTION) {
                insert(new SortRecords.Range(target, small, from));
                own.push(new SortRecords.Range(target, from, places[value]));
                small = places[value];
            }
        }
        insert(new SortRecords.Range(target, small, range.to()));
    }

    /** One step of a quicksort, for records that only their rows tell apart. */
    private void splitAtPivot(SortRecords.Range range, LongBinaryOperator order) {
        long target = buffers.other(range.buffer());
        long pivot = rowOf(range, ThreadLocalRandom.current().nextInt(range.from(), range.to()));
        int less = range.from();
        int greater = range.to();
        int equal = range.from();
        for (int i = range.from(); i < range.to(); i++) {
            long side = order.applyAsLong(rowOf(range, i), pivot);
            SortRecords.copy(
                    SortRecords.at(range.buffer(), i),
                    side == 0
                            ? SortRecords.at(range.buffer(), equal++)
                            : SortRecords.at(target, side < 0 ? less++ : --greater));
        }
        Raw.copy(
                SortRecords.at(range.buffer(), range.from()),
                SortRecords.at(buffers.records(), less),
                (long) (greater - less) * SortRecords.BYTES);
        own.push(new SortRecords.Range(target, range.from(), less));
        own.push(new SortRecords.Range(target, greater, range.to()));
    }

    /** Leaves the range sorted in the first buffer, whichever it lies in. */
    private void insert(SortRecords.Range range) {
        long first = SortRecords.at(buffers.records(), range.from());
        for (int i = range.from(); i < range.to(); i++) {
            long record = SortRecords.at(range.buffer(), i);
            long hash = Raw.getLong(record + SortRecords.HASH);
            long key = Raw.getLong(record + SortRecords.KEY);
            long row = Raw.getLong(record + SortRecords.ROW);
            long place = SortRecords.at(buffers.records(), i);
            for (; place > first && follows(place - SortRecords.BYTES, hash, key, row); place -= SortRecords.BYTES) {
                SortRecords.copy(place - SortRecords.BYTES, place);
            }
            SortRecords.put(place, hash, key, row);
        }
    }

    private boolean follows(long record, long hash, long key, long row) {
        long ownHash = Raw.getLong(record + SortRecords.HASH);
        if (ownHash != hash) {
            return ownHash > hash;
        }
        long ownKey = Raw.getLong(record + SortRecords.KEY);
        return ownKey != key
                ? ownKey > key
                : ties != null && ties.applyAsLong(Raw.getLong(record + SortRecords.ROW), row) > 0;
    }

    private void moveHome(SortRecords.Range range) {
        if (range.buffer() != buffers.records()) {
            Raw.copy(
                    SortRecords.at(range.buffer(), range.from()),
                    SortRecords.at(buffers.records(), range.from()),
                    (long) range.size() * SortRecords.BYTES);
        }
    }

    private static long rowOf(SortRecords.Range range, int index) {
        return Raw.getLong(SortRecords.at(range.buffer(), index) + SortRecords.ROW);
    }
}
