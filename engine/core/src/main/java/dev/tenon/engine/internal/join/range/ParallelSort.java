package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.scheduler.Phase;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The phases that sort {@link SortRecords}. All workers split a large range together, by histogram, prefix sum and scatter.
 * The ranges that are then small enough are shared out among {@link RecordSorter}s. So one key with all the rows is sorted as
 * much in parallel as many keys are.
 */
final class ParallelSort {
    /** A range of this many records and its twin in the other buffer about fit a core's own cache. */
    private static final int CACHED_RECORDS = 1 << 13;

    private static final int MAX_BITS = 10;
    private static final int MAX_PIECES = 128;

    private final SortRecords buffers;
    private final Search search;
    private final int maxAlone;
    private final Queue<SortRecords.Range> large = new ArrayDeque<>();
    private final Queue<SortRecords.Range> small = new ConcurrentLinkedQueue<>();

    ParallelSort(SortRecords buffers, int count, Search search, int workers) {
        this.buffers = buffers;
        this.search = search;
        this.maxAlone = Math.clamp(count / (8L * workers), 4 * CACHED_RECORDS, 64 * CACHED_RECORDS);
        add(new SortRecords.Range(buffers.records(), 0, count));
    }

    Phase start(Supplier<Phase> then) {
        SortRecords.Range range = large.poll();
        return range == null
                ? new Phase("sort index", _ -> new RecordSorter(buffers, small, search), then)
                : new Split(range, () -> start(then)).measure(SortRecords.HASH);
    }

    private void add(SortRecords.Range range) {
        if (range.size() > 0) {
            (range.size() > maxAlone ? large : small).add(range);
        }
    }

    private final class Split {
        private final SortRecords.Range range;
        private final Supplier<Phase> then;
        private final int pieces;
        private final int bits;

        Split(SortRecords.Range range, Supplier<Phase> then) {
            this.range = range;
            this.then = then;
            this.pieces = Math.min(range.size() / CACHED_RECORDS, MAX_PIECES);
            this.bits = Math.min(Integer.SIZE - Integer.numberOfLeadingZeros(range.size() / CACHED_RECORDS), MAX_BITS);
        }

        Phase measure(int field) {
            SortRecords.Spread[] spreads = new SortRecords.Spread[pieces];
            return eachPiece(
                    "measure index", piece -> spreads[piece] = SortRecords.Spread.of(part(piece), field), () -> {
                        SortRecords.Spread all = Stream.of(spreads)
                                .reduce(SortRecords.Spread::union)
                                .orElseThrow();
                        if (!all.isEmpty()) {
                            return split(all.digit(bits));
                        }
                        if (field == SortRecords.HASH) {
                            return measure(SortRecords.KEY);
                        }
                        small.add(range);
                        return then.get();
                    });
        }

        private Phase split(SortRecords.Digit digit) {
            int[][] places = new int[pieces][1 << bits];
            long target = buffers.other(range.buffer());
            return eachPiece("count index", piece -> digit.count(part(piece), places[piece]), () -> {
                for (int value = 0, next = range.from(); value < 1 << bits; value++) {
                    int first = next;
                    for (int[] own : places) {
                        int count = own[value];
                        own[value] = next;
                        next += count;
                    }
                    add(new SortRecords.Range(target, first, next));
                }
                return eachPiece("scatter index", piece -> digit.scatter(part(piece), target, places[piece]), then);
            });
        }

        private SortRecords.Range part(int piece) {
            return range.part(startOf(piece), startOf(piece + 1));
        }

        private int startOf(int piece) {
            return range.from() + (int) ((long) range.size() * piece / pieces);
        }

        private Phase eachPiece(String name, IntConsumer work, Supplier<Phase> next) {
            return Phase.inPieces(
                    name,
                    piece -> {
                        if (piece < pieces) {
                            work.accept((int) piece);
                        }
                        return piece < pieces;
                    },
                    next);
        }
    }
}
