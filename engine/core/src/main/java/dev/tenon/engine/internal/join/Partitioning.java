package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.PageLists;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitioner;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.PrivatePartitioner;
import dev.tenon.engine.internal.rows.RadixPartitioner;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.SharedPartitioner;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;
import java.util.function.Predicate;
import org.agrona.BitUtil;

/** The phases that store one side's rows in partitions, in each of the three ways. */
public final class Partitioning {
    private static final long UNPARTITIONED_PAGE_BYTES = 16 << 10;
    private static final long SMALLEST_PAGE_BYTES = 256;

    /** A radix run should leave this much in each partition, since reading a page back starts with a cache and a TLB miss. */
    private static final long RUN_BYTES_PER_PARTITION = 8192;

    private final Run run;
    private final Feed feed;
    private final RowLayout layout;
    private final String role;
    private final Predicate<Volume> fits;
    private volatile boolean stoppedEarly;

    /**
     * Prepares to store rows.
     *
     * @param role what they are, for the names of the phases
     * @param fits tells whether there is room for more rows than these; if not, the rest of the feed stays unread
     */
    public Partitioning(Run run, Feed feed, RowLayout layout, String role, Predicate<Volume> fits) {
        this.run = run;
        this.feed = feed;
        this.layout = layout;
        this.role = role;
        this.fits = fits;
    }

    static Volume volumeOf(Partitions rows) {
        return new Volume(rows.addedRows(), rows.addedBytes());
    }

    /** Tells whether the feed may have rows left. */
    public boolean stoppedEarly() {
        return stoppedEarly;
    }

    /** Stores the rows as a method needs them: for a shared table, in one partition. */
    public Phase partition(Method method, long seed, Function<Partitions, Phase> then) {
        if (method.passBits().isEmpty()) {
            return store(Split.NONE, UNPARTITIONED_PAGE_BYTES, then);
        }
        Split split = new Split(Seeds.PARTITION.of(seed), 0, method.passBits().getFirst());
        return switch (method.algorithm()) {
            case SHARED_PARTITIONS -> intoShared(split, then);
            case PRIVATE_PARTITIONS -> intoPrivate(split, then);
            default -> firstRadixPass(split, rows -> laterRadixPass(rows, split, method.passBits(), 1, then));
        };
    }

    /** Stores the rows where a split table sends them, in one phase. */
    Phase store(SplitTable split, long pageBytes, Function<Partitions, Phase> then) {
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

    private Phase intoShared(Split split, Function<Partitions, Phase> then) {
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
                            () -> run.metrics().add(Counter.LATCHES_TAKEN, partitioner.latchesTaken()));
                },
                () -> {
                    lists.publish(0);
                    return then.apply(rows);
                });
    }

    private Phase intoPrivate(Split split, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.fanOut());
        PerWorker<PageLists> lists = run.perWorker(_ -> new PageLists(rows, split.fanOut(), pageBytes(split)));
        Phase consolidate = new Phase(
                "consolidate " + role,
                worker -> () -> {
                    run.metrics()
                            .add(Counter.LISTS_CONSOLIDATED, lists.get(worker).publish(0));
                    return Step.DONE;
                },
                () -> then.apply(rows));
        return new Phase(
                "private partition " + role,
                worker -> fill(worker, rows, new PrivatePartitioner(lists.get(worker), split, chunkRows()), () -> {}),
                () -> consolidate);
    }

    private Phase firstRadixPass(Split split, Function<Partitions, Phase> then) {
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
            Partitions coarse, Split before, List<Integer> passBits, int pass, Function<Partitions, Phase> then) {
        if (pass == passBits.size()) {
            return then.apply(coarse);
        }
        Split split = new Split(before.seed(), before.usedBits() + before.bits(), passBits.get(pass));
        Partitions fine = partitions(coarse.count() * split.fanOut());
        fine.countAdded(coarse.addedRows(), coarse.addedBytes());
        PartitionQueue queue =
                new PartitionQueue(coarse.rewind(), coarse.count(), run.sizes().workers());
        return new Phase(
                "radix pass " + (pass + 1) + " " + role,
                worker -> new Phase.Task() {
                    private final PageLists lists = new PageLists(fine, split.fanOut(), 0);
                    private final RadixPartitioner partitioner = radix(fine, split, lists);
                    private final PageReader reader = run.reader(layout);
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
        Feed.Reader reader = feed.reader(worker);
        return () -> {
            // The first batch is always taken, so that every round gets on.
            boolean full = stoppedEarly || (rows.addedRows() > 0 && !fits.test(volumeOf(rows)));
            Step step = full ? Step.DONE : reader.read();
            if (full && !stoppedEarly) {
                stoppedEarly = true;
                // A worker that waits for its source has to see this too.
                run.job().wake();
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
        return new Partitions(layout, count, run.workspace(), run.sizes().slabBytes());
    }

    private RadixPartitioner radix(Partitions rows, Split split, PageLists lists) {
        long runBytes = Math.max(
                run.machine().l2Bytes() / 4,
                Math.min(split.fanOut() * RUN_BYTES_PER_PARTITION, run.machine().l3Bytes() / 8));
        return new RadixPartitioner(
                layout,
                split,
                chunkRows(),
                Math.min(Long.highestOneBit(runBytes), run.sizes().slabBytes() / 2),
                rows.workspace(),
                lists.asRuns());
    }

    private void finish(RadixPartitioner partitioner) {
        run.metrics().add(Counter.HISTOGRAMS, partitioner.runs());
        partitioner.close();
    }

    /** Every partition has a page open, and together they should not waste much more than a slab. A line short of a power of two, they start in different cache sets. */
    private long pageBytes(Split split) {
        return Math.clamp(run.sizes().slabBytes() / split.fanOut(), SMALLEST_PAGE_BYTES, UNPARTITIONED_PAGE_BYTES)
                - BitUtil.CACHE_LINE_LENGTH;
    }

    private int chunkRows() {
        return run.sizes().chunkRows();
    }
}
