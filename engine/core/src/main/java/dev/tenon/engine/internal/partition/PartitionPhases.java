package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;
import java.util.function.Predicate;
import org.agrona.BitUtil;

/** The phases that store one side's rows in partitions, in each of the three ways. */
public final class PartitionPhases {
    private static final long UNPARTITIONED_PAGE_BYTES = 16 << 10;
    private static final long MIN_PAGE_BYTES = 256;

    /** A radix run should leave this much in each partition, since reading a page back starts with a cache and a TLB miss. */
    private static final long RUN_BYTES_PER_PARTITION = 8192;

    private final TaskContext task;
    private final KeyedRowSource input;
    private final RowLayout layout;
    private final String role;
    private final Predicate<DataSize> fits;
    private volatile boolean stoppedEarly;

    /**
     * Prepares to store rows.
     *
     * @param role what they are, for the names of the phases
     * @param fits tells whether there is room for more rows than these; if not, the rest of the feed stays unread
     */
    public PartitionPhases(
            TaskContext task, KeyedRowSource input, RowLayout layout, String role, Predicate<DataSize> fits) {
        this.task = task;
        this.input = input;
        this.layout = layout;
        this.role = role;
        this.fits = fits;
    }

    public static DataSize sizeOf(Partitions rows) {
        return new DataSize(rows.addedRows(), rows.addedBytes());
    }

    /** Tells whether the feed may have rows left. */
    public boolean stoppedEarly() {
        return stoppedEarly;
    }

    /** Stores the rows as a method needs them: for a shared table, in one partition. */
    public Phase partition(InMemoryMethod method, long seed, Function<Partitions, Phase> then) {
        if (method.passBits().isEmpty()) {
            return store(RadixSplit.NONE, UNPARTITIONED_PAGE_BYTES, then);
        }
        RadixSplit split =
                new RadixSplit(Seeds.PARTITION.of(seed), 0, method.passBits().getFirst());
        return switch (method.algorithm()) {
            case SHARED_PARTITIONS -> intoShared(split, then);
            case PRIVATE_PARTITIONS -> intoPrivate(split, then);
            default -> firstRadixPass(split, rows -> laterRadixPass(rows, split, method.passBits(), 1, then));
        };
    }

    /** Stores the rows where a split table sends them, in one phase. */
    public Phase store(SplitTable split, long pageBytes, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.fanOut());
        return new Phase(
                "store " + role,
                worker -> {
                    PageLists lists = new PageLists(rows, split.fanOut(), pageBytes);
                    return fill(
                            worker, rows, new PrivatePartitioner(lists, split, chunkRows()), () -> lists.publish(0));
                },
                () -> then.apply(rows));
    }

    private Phase intoShared(RadixSplit split, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.fanOut());
        PageLists lists = new PageLists(rows, split.fanOut(), pageBytes(split));
        AtomicIntegerArray latches = new AtomicIntegerArray(split.fanOut());
        return new Phase(
                "latched partition " + role,
                worker -> {
                    SharedPartitioner partitioner = new SharedPartitioner(lists, latches, split, chunkRows());
                    return fill(
                            worker,
                            rows,
                            partitioner,
                            () -> task.metrics().add(Counter.LATCHES_TAKEN, partitioner.latchesTaken()));
                },
                () -> {
                    lists.publish(0);
                    return then.apply(rows);
                });
    }

    private Phase intoPrivate(RadixSplit split, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.fanOut());
        PerWorker<PageLists> lists = task.perWorker(_ -> new PageLists(rows, split.fanOut(), pageBytes(split)));
        Phase consolidate = new Phase(
                "consolidate " + role,
                worker -> () -> {
                    task.metrics()
                            .add(Counter.LISTS_CONSOLIDATED, lists.get(worker).publish(0));
                    return Step.DONE;
                },
                () -> then.apply(rows));
        return new Phase(
                "private partition " + role,
                worker -> {
                    if (!WriteCombiningPartitioner.suits(split.fanOut(), task.memoryPlan(), task.machine())) {
                        return fill(
                                worker, rows, new PrivatePartitioner(lists.get(worker), split, chunkRows()), () -> {});
                    }
                    var partitioner = new WriteCombiningPartitioner(lists.get(worker), split, chunkRows());
                    return fill(worker, rows, partitioner, partitioner::finish);
                },
                () -> consolidate);
    }

    private Phase firstRadixPass(RadixSplit split, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.fanOut());
        return new Phase(
                "radix pass 1 " + role,
                worker -> {
                    PageLists lists = new PageLists(rows, split.fanOut(), 0);
                    RadixPartitioner partitioner = radix(rows, split, lists);
                    return fill(worker, rows, partitioner, () -> {
                        partitioner.flush();
                        lists.publish(0);
                        finish(partitioner);
                    });
                },
                () -> then.apply(rows));
    }

    /** Splits each partition of the pass before by the next bits of the same hash. */
    private Phase laterRadixPass(
            Partitions coarse, RadixSplit before, List<Integer> passBits, int pass, Function<Partitions, Phase> then) {
        if (pass == passBits.size()) {
            return then.apply(coarse);
        }
        RadixSplit split = new RadixSplit(before.seed(), before.usedBits() + before.bits(), passBits.get(pass));
        Partitions fine = partitions(coarse.count() * split.fanOut());
        fine.countAdded(coarse.addedRows(), coarse.addedBytes());
        PartitionQueue queue = new PartitionQueue(
                coarse.rewind(), coarse.count(), task.memoryPlan().workers());
        return new Phase(
                "radix pass " + (pass + 1) + " " + role,
                worker -> new Phase.Task() {
                    private final PageLists lists = new PageLists(fine, split.fanOut(), 0);
                    private final RadixPartitioner partitioner = radix(fine, split, lists);
                    private final PageReader reader = task.reader(layout);
                    private final long[] addresses = new long[chunkRows()];
                    private int partition;

                    @Override
                    public Step step() {
                        if (partitioner.addFrom(reader, addresses)) {
                            return Step.WORKED;
                        }
                        partitioner.flush();
                        lists.publish(partition << split.bits());
                        partition = queue.takeOrSteal(worker);
                        if (partition == PartitionQueue.NONE) {
                            finish(partitioner);
                            return Step.DONE;
                        }
                        reader.share(coarse, partition);
                        return Step.WORKED;
                    }
                },
                () -> {
                    coarse.close();
                    return laterRadixPass(fine, split, passBits, pass + 1, then);
                });
    }

    private Phase.Task fill(int worker, Partitions rows, Partitioner partitioner, Runnable atEnd) {
        KeyedRowSource.Reader reader = input.reader(worker);
        return () -> {
            // The first batch is always taken, so that every round gets on.
            boolean full = stoppedEarly || (rows.addedRows() > 0 && !fits.test(sizeOf(rows)));
            Step step = full ? Step.DONE : reader.read();
            if (full && !stoppedEarly) {
                stoppedEarly = true;
                // A worker that waits for its source has to see this too.
                task.job().wake();
            }
            if (step == Step.DONE) {
                atEnd.run();
            } else if (reader.rows().size() > 0) {
                rows.countAdded(reader.rows().size(), partitioner.add(reader.rows()));
            }
            return step;
        };
    }

    private Partitions partitions(int count) {
        return new Partitions(layout, count, task.memory(), task.memoryPlan().slabBytes());
    }

    private RadixPartitioner radix(Partitions rows, RadixSplit split, PageLists lists) {
        long runBytes = Math.max(
                task.machine().l2Bytes() / 4,
                Math.min(
                        split.fanOut() * RUN_BYTES_PER_PARTITION, task.machine().l3Bytes() / 8));
        return new RadixPartitioner(
                layout,
                split,
                chunkRows(),
                Math.min(Long.highestOneBit(runBytes), task.memoryPlan().slabBytes() / 2),
                rows.memory(),
                lists.asRuns());
    }

    private void finish(RadixPartitioner partitioner) {
        task.metrics().add(Counter.HISTOGRAMS, partitioner.runs());
        partitioner.close();
    }

    /**
     * Every partition has a page open, and together they should not waste much more than a slab. A line short of a
     * power of two, they start in different cache sets.
     */
    private long pageBytes(RadixSplit split) {
        return Math.clamp(task.memoryPlan().slabBytes() / split.fanOut(), MIN_PAGE_BYTES, UNPARTITIONED_PAGE_BYTES)
                - BitUtil.CACHE_LINE_LENGTH;
    }

    private int chunkRows() {
        return task.memoryPlan().chunkRows();
    }
}
