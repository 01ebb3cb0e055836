package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.rows.PageLists;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitioner;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.PrivatePartitioner;
import dev.tenon.engine.internal.rows.RadixPartitioner;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.SharedPartitioner;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Step;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;

/** The phases that store one side's rows in partitions, in each of the three ways. */
final class Partitioning {
    private static final long UNPARTITIONED_PAGE_BYTES = 16 << 10;
    private static final long SMALLEST_PAGE_BYTES = 256;

    /** A radix run should leave this much in each partition, since reading a page back starts with a cache and a TLB miss. */
    private static final long RUN_BYTES_PER_PARTITION = 8192;

    private final Run run;
    private final Workspace home;
    private final ScanFeed feed;
    private final RowLayout layout;
    private final String role;
    private final long stopBytes;
    private volatile boolean stoppedEarly;

    /**
     * Prepares to store rows.
     *
     * @param home the workspace that the rows are charged to, and freed with
     * @param role "build" or "probe", for the names of the phases
     * @param stopBytes the size at which reading stops, so that the rest of the feed waits for another round
     */
    Partitioning(Run run, Workspace home, ScanFeed feed, RowLayout layout, String role, long stopBytes) {
        this.run = run;
        this.home = home;
        this.feed = feed;
        this.layout = layout;
        this.role = role;
        this.stopBytes = stopBytes;
    }

    /** Tells whether the feed may have rows left. */
    boolean stoppedEarly() {
        return stoppedEarly;
    }

    /** Stores all rows in one partition. */
    Phase store(Function<Partitions, Phase> then) {
        Partitions rows = partitions(0);
        return new Phase(
                "store " + role,
                worker -> {
                    PageLists lists = new PageLists(rows, 1, UNPARTITIONED_PAGE_BYTES);
                    return fill(
                            worker,
                            rows,
                            new PrivatePartitioner(lists, Split.NONE, chunkRows()),
                            () -> lists.publish(0));
                },
                () -> then.apply(rows));
    }

    Phase partition(Plan plan, Function<Partitions, Phase> then) {
        Split split = new Split(
                Seeds.PARTITION.of(plan.query().seed()), 0, plan.passBits().getFirst());
        return switch (plan.algorithm()) {
            case SHARED_PARTITIONS -> intoShared(split, then);
            case PRIVATE_PARTITIONS -> intoPrivate(split, then);
            default -> firstRadixPass(split, rows -> laterRadixPass(rows, split, plan.passBits(), 1, then));
        };
    }

    private Phase intoShared(Split split, Function<Partitions, Phase> then) {
        Partitions rows = partitions(split.bits());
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
        Partitions rows = partitions(split.bits());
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
        Partitions rows = partitions(split.bits());
        return new Phase(
                "radix pass 1 " + role,
                worker -> {
                    RadixPartitioner partitioner = radix(rows, split);
                    return fill(worker, rows, partitioner, () -> {
                        partitioner.publish(0);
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
        Partitions fine = partitions(split.usedBits() + split.bits());
        PartitionQueue queue = new PartitionQueue(coarse.rewind(), run.sizes().workers());
        return new Phase(
                "radix pass " + (pass + 1) + " " + role,
                worker -> new Phase.Task() {
                    private final RadixPartitioner partitioner = radix(fine, split);
                    private final PageReader reader = run.reader(coarse);
                    private final long[] addresses = new long[chunkRows()];
                    private int partition;

                    @Override
                    public Step step() {
                        if (partitioner.addFrom(reader, addresses)) {
                            return Step.WORKED;
                        }
                        partitioner.publish(partition << split.bits());
                        partition = queue.takeOrSteal(worker);
                        if (partition == PartitionQueue.NONE) {
                            finish(partitioner);
                            return Step.DONE;
                        }
                        reader.share(partition);
                        return Step.WORKED;
                    }
                },
                () -> {
                    coarse.close();
                    return laterRadixPass(fine, split, passBits, pass + 1, then);
                });
    }

    private Phase.Task fill(int worker, Partitions rows, Partitioner partitioner, Runnable atEnd) {
        ScanFeed.Reader reader = feed.reader(worker);
        return () -> {
            boolean full = rows.heldBytes() >= stopBytes;
            Step step = full ? Step.DONE : reader.read();
            if (full && !stoppedEarly) {
                stoppedEarly = true;
                // A worker that waits for its source has to see this too.
                run.job().wake();
            }
            if (step == Step.DONE) {
                atEnd.run();
            } else if (reader.rows.size() > 0) {
                partitioner.add(reader.rows);
            }
            return step;
        };
    }

    private Partitions partitions(int bits) {
        return new Partitions(layout, 1 << bits, home, run.sizes().slabBytes());
    }

    private RadixPartitioner radix(Partitions rows, Split split) {
        long runBytes = Math.max(run.machine().l2Bytes() / 4, Math.min(split.fanOut() * RUN_BYTES_PER_PARTITION, run.machine().l3Bytes() / 8));
        return new RadixPartitioner(
                new PageLists(rows, split.fanOut(), 0),
                split,
                chunkRows(),
                Math.min(Long.highestOneBit(runBytes), run.sizes().slabBytes() / 2));
    }

    private void finish(RadixPartitioner partitioner) {
        run.metrics().add(Counter.HISTOGRAMS, partitioner.runs());
        partitioner.close();
    }

    /** Every partition has a page open, and together they should not waste much more than a slab. */
    private long pageBytes(Split split) {
        return Math.clamp(run.sizes().slabBytes() / split.fanOut(), SMALLEST_PAGE_BYTES, UNPARTITIONED_PAGE_BYTES);
    }

    private int chunkRows() {
        return run.sizes().chunkRows();
    }
}
