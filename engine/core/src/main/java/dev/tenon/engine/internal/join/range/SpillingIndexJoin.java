package dev.tenon.engine.internal.join.range;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.PartitionQueue;
import dev.tenon.engine.internal.partition.RunWriter;
import dev.tenon.engine.internal.partition.SpilledRows;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The sorted-index join of a build side that does not fit the memory. For each search it
 *
 * <pre>
 * sorts the build rows on disk, and cuts them into {@link SortedBlocks}
 * sends each probe row to the bucket of the block in which its search starts
 * from the last block to the first: indexes the block, and probes it with its bucket and the rows that came down from above
 * </pre>
 *
 * A probe row goes down to the next block only while that may hold more candidates, and takes its match so far along. Blocks are
 * cut by size, so a key with all the rows is no special case.
 */
final class SpillingIndexJoin {
    /** How often long intervals are set aside. What is still long after that is worth the probe rows' way. */
    private static final int MAX_SET_ASIDE_PASSES = 3;

    /** This share of the memory is for the pages of the buckets that are being written. */
    private static final int BUCKET_SHARE = 8;

    private static final long MAX_BLOCK_BYTES = 16L << 30;

    private final OperatorContext context;
    private final List<Search> searches;
    private final RowLayout layout;
    private final Side build;

    /** Null if a build row is finished with its block, or if its matches do not matter. */
    private final @Nullable MatchLog log;

    SpillingIndexJoin(OperatorContext context, List<Search> searches) {
        this.context = context;
        this.searches = searches;
        this.layout = searches.getFirst().layout;
        this.build = context.plan().build();
        boolean logs = context.join().tracksMatches(build)
                && (searches.size() > 1 || context.join().semantics().keepsOneMatch());
        this.log = logs ? new MatchLog(context, searches.getFirst()) : null;
    }

    /** Some memory is in use until the build rows have been read, so their first sort has a context of its own. */
    Phase start(KeyedRowSource buildRows, OperatorContext firstSort, KeyedRowSource probeRows, Supplier<Phase> then) {
        return sort(0, 0, buildRows, firstSort, blocks -> search(0, blocks, _ -> probeRows, then));
    }

    private Phase search(
            int number, SortedBlocks all, Function<TaskContext, KeyedRowSource> probeRows, Supplier<Phase> then) {
        return new Pass(number, 0, all).start(probeRows, passed -> {
            OperatorContext reading = context.child();
            KeyedRowSource buildRows = all.read(reading.task(), 0, all.count());
            if (number + 1 == searches.size()) {
                return log == null ? then.get() : log.finishUnmatched(buildRows, then);
            }
            return sort(number + 1, 0, buildRows, context, blocks -> {
                CloseHelper.closeAll(reading, all);
                return search(number + 1, blocks, passed, then);
            });
        });
    }

    private Phase sort(
            int number, int level, KeyedRowSource rows, OperatorContext owner, Function<SortedBlocks, Phase> then) {
        Search search = searches.get(number);
        SortedBlocks blocks = new SortedBlocks(search);
        OperatorContext sorting = owner.child();
        context.runtime().noteLevel(level + 1);
        return new RowSorter(sorting, layout, blocks.order()).sort(rows, sorted -> {
            long bytes = context.memory().reserveUpTo(MAX_BLOCK_BYTES);
            return RowSorter.onOneWorker(
                    "cut blocks",
                    () -> blocks.cut(
                            sorted,
                            rowWriter(sorting, 0),
                            bytes - bytes / BUCKET_SHARE,
                            RangeIndexBuilder.maxBytesPerRow(
                                    search, context.plan().table())),
                    sorting.closeAnd(() -> {
                        blocks.seal(level < MAX_SET_ASIDE_PASSES);
                        return then.apply(blocks);
                    }));
        });
    }

    private RunWriter rowWriter(OperatorContext owner, int worker) {
        return new RunWriter(
                owner.task(),
                context.runtime().spill(),
                worker,
                layout,
                context.task().memoryPlan().windowBytes());
    }

    private long bucketBytes() {
        return context.memory().available() / BUCKET_SHARE / context.workers();
    }

    /** One sweep over the blocks of one search. */
    private final class Pass {
        private final int number;
        private final int level;
        private final Search search;
        private final SortedBlocks blocks;

        /** The probe rows that have met all these blocks, if another pass follows. */
        private final @Nullable ProbeBuckets passed;

        private final List<SpilledRows> setAside = new ArrayList<>();

        /** The probe rows that have come down from the block above. */
        private ProbeBuckets descending = new ProbeBuckets(context, 1);

        Pass(int number, int level, SortedBlocks blocks) {
            this.number = number;
            this.level = level;
            this.search = searches.get(number);
            this.blocks = blocks;
            this.passed = blocks.setsAside() || number + 1 < searches.size() ? new ProbeBuckets(context, 1) : null;
        }

        /** {@code then} gets the probe rows that the next search is to have. */
        Phase start(
                Function<TaskContext, KeyedRowSource> probeRows,
                Function<Function<TaskContext, KeyedRowSource>, Phase> then) {
            Function<TaskContext, KeyedRowSource> rest =
                    task -> passed == null ? KeyedRowSource.empty(task) : passed.take(task, 0);
            return distribute(probeRows, 0, blocks.count(), () -> {
                if (!blocks.setsAside()) {
                    return then.apply(rest);
                }
                OperatorContext reading = context.child();
                return sort(number, level + 1, SpilledRows.read(reading.task(), setAside), context, longer -> {
                    reading.close();
                    CloseHelper.closeAll(setAside);
                    return new Pass(number, level + 1, longer).start(rest, left -> {
                        longer.close();
                        return then.apply(left);
                    });
                });
            });
        }

        /** Splits the probe rows of some blocks into buckets, each of a block or of a range that is split again in its turn. */
        private Phase distribute(
                Function<TaskContext, KeyedRowSource> probeRows, int from, int to, Supplier<Phase> then) {
            OperatorContext writing = context.child();
            KeyedRowSource rows = probeRows.apply(writing.task());
            int width = Math.ceilDiv(to - from, ProbeBuckets.maxFanOut(bucketBytes()));
            ProbeBuckets buckets = new ProbeBuckets(context, Math.ceilDiv(to - from, width));
            return new Phase(
                    "distribute probe",
                    worker -> {
                        KeyedRowSource.Reader reader = rows.reader(worker);
                        ProbeBuckets.Writer writer = buckets.writer(writing.task(), worker, bucketBytes());
                        return () -> {
                            Step step = reader.read();
                            if (reader.rows().size() > 0) {
                                route(reader.rows(), from, to, width, writer.targets);
                                writer.addAll(reader.rows());
                            } else if (step == Step.DONE) {
                                writer.flush();
                            }
                            return step;
                        };
                    },
                    () -> {
                        CloseHelper.closeAll(rows, writing);
                        return descend(buckets, from, to, width, then);
                    });
        }

        private void route(KeyedRows batch, int from, int to, int width, int[] buckets) {
            long[] words = search.words(batch);
            Bound start = search.start;
            long[] keys = start == null ? words : start.probeKeys(batch.columns);
            for (int row = 0; row < batch.size(); row++) {
                long key = start == null ? Long.MAX_VALUE : keys[row] ^ start.flip();
                buckets[row] = (blocks.lastUpTo(search.hash(words[row]), key, from, to) - from) / width;
            }
        }

        /** Joins the buckets of the blocks before {@code to}, the last first. */
        private Phase descend(ProbeBuckets buckets, int from, int to, int width, Supplier<Phase> then) {
            if (to == from) {
                return then.get();
            }
            int bucket = (to - 1 - from) / width;
            int first = from + bucket * width;
            Function<TaskContext, KeyedRowSource> rows = task -> buckets.take(task, bucket);
            Supplier<Phase> rest = () -> descend(buckets, from, first, width, then);
            return to - first > 1 ? distribute(rows, first, to, rest) : join(first, rows, rest);
        }

        private Phase join(int block, Function<TaskContext, KeyedRowSource> bucket, Supplier<Phase> then) {
            OperatorContext own = context.child();
            KeyedRowSource stored = blocks.read(own.task(), block, block + 1);
            context.count(Counter.BLOCKS_JOINED, 1);
            return new PartitionPhases(own.task(), stored, layout, "block", _ -> true)
                    .partition(InMemoryMethod.SHARED_TABLE, context.join().seed(), rows -> {
                        stored.close();
                        return new RangeIndexBuilder(own, search, rows)
                                .build(
                                        blocks.setAside(block),
                                        index -> probe(
                                                own,
                                                block,
                                                index,
                                                bucket,
                                                () -> finish(own, block, rows, own.closeAnd(then))));
                    });
        }

        private Phase probe(
                OperatorContext own,
                int block,
                RangeIndex index,
                Function<TaskContext, KeyedRowSource> bucket,
                Supplier<Phase> then) {
            KeyedRowSource rows = descending.take(own.task(), 0).followedBy(bucket.apply(own.task()), own.task());
            descending = new ProbeBuckets(context, 1);
            return new Phase(
                    "probe",
                    worker -> {
                        BlockForwarder forwarder =
                                new BlockForwarder(own, worker, blocks, search, block, descending, passed, log);
                        // Other blocks may hold hashes even if this one does not, so keys are always checked.
                        Phase.Task probing = new IndexProbe(
                                        own,
                                        worker,
                                        List.of(search),
                                        _ -> new IndexCursors(search, index, own.task()),
                                        true,
                                        forwarder)
                                .over(rows.reader(worker));
                        return () -> {
                            Step step = probing.step();
                            if (step == Step.DONE) {
                                forwarder.flush();
                            }
                            return step;
                        };
                    },
                    () -> {
                        rows.close();
                        return then.get();
                    });
        }

        /** Writes out the block's rows that are set aside, and reports or logs the others. */
        private Phase finish(OperatorContext own, int block, Partitions rows, Supplier<Phase> then) {
            LongPredicate isSetAside = blocks.setAside(block);
            if (isSetAside == null && !context.join().tracksMatches(build)) {
                return then.get();
            }
            PartitionQueue queue = new PartitionQueue(rows.rewind(), rows.count(), context.workers());
            PerWorker<RunWriter> writers = own.task().perWorker(worker -> rowWriter(own, worker));
            return new Phase(
                    "emit build rows",
                    worker -> {
                        long[] addresses = own.task().longs();
                        PageReader reader = own.task().reader(layout);
                        return () -> {
                            int listed = reader.next(addresses);
                            int count = 0;
                            for (int i = 0; i < listed; i++) {
                                if (isSetAside != null && isSetAside.test(addresses[i])) {
                                    writers.get(worker).add(addresses[i]);
                                } else {
                                    addresses[count++] = addresses[i];
                                }
                            }
                            report(worker, addresses, count);
                            return listed > 0 || queue.advance(worker, reader) ? Step.WORKED : Step.DONE;
                        };
                    },
                    () -> {
                        writers.all().forEach(writer -> setAside.add(writer.finish()));
                        return then.get();
                    });
        }

        private void report(int worker, long[] rows, int count) {
            if (log == null) {
                context.output(worker).finishStored(build, layout, rows, count);
            } else {
                for (int i = 0, marked = RowLayout.retain(rows, count, true); i < marked; i++) {
                    log.add(worker, rows[i]);
                }
            }
        }
    }
}
