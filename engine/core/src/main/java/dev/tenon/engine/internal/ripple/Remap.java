package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.rows.RadixPartitioner;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.memory.internal.flow.Step;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Evens out skewed partitions while all rows are still in memory. The rows so far are a sample of the rest: owners
 * count them in cells much smaller than a partition, the cells are dealt out heaviest first, each to the lightest
 * partition, and the rows move there through the exchange.
 */
final class Remap {
    private static final int CELLS_PER_PARTITION = 16;

    /** Moving every row is worth it if the largest partition shrinks to this share. */
    private static final double WORTHWHILE = 0.9;

    private final int partitions;
    private final SplitTable.Hashed cells;

    /** A hash maps evenly to any range, so a cell lies within one partition and has one writer. */
    private final long[] cellRows;

    Remap(int partitions, long seed) {
        this.partitions = partitions;
        this.cells = new SplitTable.Hashed(partitions * CELLS_PER_PARTITION, seed);
        this.cellRows = new long[cells.fanOut()];
    }

    /** Queues the counting of an owner's rows. */
    void count(Site site) {
        for (Half half : halves(site)) {
            HalfReader reader = new HalfReader(site.scope, half);
            site.addSteps(() -> {
                int count = reader.next(site.rows);
                RowLayout.readWords(site.rows, count, site.words);
                cells.partitionsOf(site.words, count, site.words);
                for (int i = 0; i < count; i++) {
                    cellRows[(int) site.words[i]]++;
                }
                return count > 0;
            });
        }
    }

    /** Returns a better split than the present one, or null. */
    @Nullable
    SplitTable choose() {
        long[] before = new long[partitions];
        long[] after = new long[partitions];
        int[] assigned = new int[cellRows.length];
        Queue<Integer> lightest = new PriorityQueue<>(Comparator.comparingLong(partition -> after[partition]));
        IntStream.range(0, partitions).forEach(lightest::add);
        IntStream.range(0, cellRows.length)
                .boxed()
                .sorted(Comparator.comparingLong(cell -> -cellRows[cell]))
                .forEachOrdered(cell -> {
                    assigned[cell] = lightest.remove();
                    // An empty cell may yet get rows.
                    before[cell / CELLS_PER_PARTITION] += cellRows[cell] + 1;
                    after[assigned[cell]] += cellRows[cell] + 1;
                    lightest.add(assigned[cell]);
                });
        return largest(after) <= WORTHWHILE * largest(before)
                ? new SplitTable.Assigned(partitions, cells, cell -> assigned[cell])
                : null;
    }

    /** Takes an owner's rows out of its partitions, and returns the task that sends them. */
    static Shift.Source move(Site site, Sender sender) {
        Deque<PageDrain> drains = new ArrayDeque<>();
        halves(site).forEach(half -> drains.add(new PageDrain(site, half)));
        site.partitions.forEach(Partition::renumbered);
        site.scope.count(Counter.PARTITIONS_REMAPPED, site.partitions.size());
        return () -> {
            PageDrain drain = drains.peek();
            if (drain == null || !sender.isReady()) {
                return drain == null ? Step.DONE : Step.BLOCKED;
            }
            RadixPartitioner partitioner = sender.partitioner(drain.side);
            if (!partitioner.addFrom(drain.pages, site.rows) && !drain.advance()) {
                partitioner.flush();
                drains.remove();
            }
            return Step.WORKED;
        };
    }

    private static double largest(long[] rows) {
        return (double) Arrays.stream(rows).max().orElseThrow();
    }

    private static List<Half> halves(Site site) {
        return site.partitions.stream()
                .flatMap(partition -> Stream.of(partition.build, partition.probe))
                .toList();
    }
}
