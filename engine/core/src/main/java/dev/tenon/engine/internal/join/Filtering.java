package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.Split;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.BitFilter;
import dev.tenon.hashing.internal.Lookup;
import dev.tenon.memory.internal.flow.Step;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.agrona.collections.Long2LongHashMap;

/**
 * Drops probe rows that cannot match before they are partitioned or spilled, by a {@link BitFilter} of the build keys.
 * Most joins follow a foreign key and would gain nothing. So the planner's sample of probe keys is first looked for in a
 * few of the build side's partitions, and the filter is built only if many are missing. Workers also keep count, and
 * bypass a filter that passes most rows.
 */
public final class Filtering {
    private static final int TRIED_SHARE_OF_PARTITIONS = 32;
    private static final int FEWEST_TRIED_KEYS = 16;
    private static final double WORTHWHILE_MISSES = 0.4;

    /** A bypassed filter is tried on one batch in this many, since sorted input can change its mind. */
    private static final int BATCHES_PER_RETRY = 64;

    private static final int ROWS_PER_VERDICT = 1024;

    /**
     * The build side's stored keys.
     *
     * @param split how they are partitioned
     * @param firstPartitions reads that many of the partitions
     */
    public record Keys(long rows, Split split, BiFunction<Run, Integer, Feed> firstPartitions) {}

    private final Scope scope;
    private final Sides sides;
    private final Keys keys;

    private Filtering(Scope scope, Sides sides, Keys keys) {
        this.scope = scope;
        this.sides = sides;
        this.keys = keys;
    }

    /** Sets aside room for a filter of that many keys, and returns its bytes, or 0. Later levels are filtered already. */
    public static long bytesFor(Scope scope, Sides sides, long rows) {
        boolean wanted = scope.query().request().bitFilters && sides.level() == 0;
        return wanted
                ? scope.room()
                        .take(Math.min(
                                BitFilter.idealBytes(rows) + Long.BYTES,
                                scope.room().most() / 8))
                : 0;
    }

    /** Returns the phases that decide on the filter and build it, and goes on with the probe side, filtered or not. */
    public static Phase apply(Scope scope, Sides sides, Keys keys, long bytes, Function<Feed, Phase> then) {
        // With less than two bits a key, a filter passes nearly everything.
        if (bytes == 0 || bytes * 4 < keys.rows()) {
            return then.apply(sides.probe());
        }
        Filtering filtering = new Filtering(scope, sides, keys);
        return filtering.tryOut(pays -> pays ? filtering.build(bytes, then) : then.apply(sides.probe()));
    }

    private Phase tryOut(Function<Boolean, Phase> then) {
        int partitions = Math.ceilDiv(keys.split().fanOut(), TRIED_SHARE_OF_PARTITIONS);
        long[] words = scope.plan().probeSample().words().stream()
                .mapToLong(Long::longValue)
                .toArray();
        long[] homes = new long[words.length];
        keys.split().partitionsOf(words, words.length, homes);
        Long2LongHashMap tried = new Long2LongHashMap(-1);
        IntStream.range(0, words.length)
                .filter(i -> homes[i] < partitions)
                .forEach(i -> tried.put(words[i], (long) tried.size()));
        if (tried.size() < FEWEST_TRIED_KEYS) {
            return then.apply(true);
        }
        AtomicIntegerArray found = new AtomicIntegerArray(tried.size());
        return eachBatch(
                "try filter",
                partitions,
                (rows, _) -> {
                    for (int i = 0; i < rows.size(); i++) {
                        long index = tried.get(rows.words[i]);
                        if (index >= 0) {
                            found.setPlain((int) index, 1);
                        }
                    }
                },
                () -> then.apply(
                        IntStream.range(0, found.length()).map(found::get).sum()
                                < (1 - WORTHWHILE_MISSES) * found.length()));
    }

    private Phase build(long bytes, Function<Feed, Phase> then) {
        BitFilter filter = new BitFilter(
                scope.run().workspace(),
                Math.min(bytes, BitFilter.idealBytes(keys.rows())),
                Seeds.FILTER.of(scope.query().seed()));
        Feed filtered = sides.probe().through(scope.run().perWorker(worker -> new Sieve(worker, filter)));
        return Phase.inPieces(
                "clear filter",
                filter::clear,
                () -> eachBatch(
                        "build filter",
                        keys.split().fanOut(),
                        (rows, lookup) -> filter.add(rows.words, rows.size(), lookup),
                        () -> then.apply(filtered)));
    }

    private Phase eachBatch(String name, int partitions, BiConsumer<KeyedRows, Lookup> action, Supplier<Phase> then) {
        Scope reading = scope.child();
        Feed feed = keys.firstPartitions().apply(reading.run(), partitions);
        return new Phase(
                name,
                worker -> {
                    Feed.Reader reader = feed.reader(worker);
                    Lookup lookup = reading.run().lookup();
                    return () -> {
                        Step step = reader.read();
                        action.accept(reader.rows(), lookup);
                        return step;
                    };
                },
                reading.closeAnd(then));
    }

    /** Reading and sifting are separate steps, since each may emit a batch of unmatched rows. */
    private final class Sieve implements Feed.Reader {
        private final int worker;
        private final Side side = sides.buildSide().other();
        private final Feed.Reader source;
        private final BitFilter filter;
        private final Lookup lookup = scope.run().lookup();
        private final KeyedRows passing = scope.run().keyedRows(scope.query().layout(side, false));
        private final boolean[] passed = new boolean[scope.run().sizes().chunkRows()];
        private KeyedRows rows = passing;
        private boolean unsifted;
        private int batchesToBypass;
        private int seen;
        private int dropped;

        Sieve(int worker, BitFilter filter) {
            this.worker = worker;
            this.source = sides.probe().reader(worker);
            this.filter = filter;
        }

        @Override
        public Step read() {
            rows = passing;
            passing.columns.size = 0;
            if (unsifted) {
                unsifted = false;
                sift(source.rows());
                return Step.WORKED;
            }
            Step step = source.read();
            if (batchesToBypass > 0) {
                batchesToBypass--;
                rows = source.rows();
            } else {
                unsifted = source.rows().size() > 0;
            }
            return step;
        }

        @Override
        public KeyedRows rows() {
            return rows;
        }

        private void sift(KeyedRows batch) {
            int count = filter.test(batch.words, batch.size(), lookup);
            passing.gather(batch, lookup.rows, count);
            if (scope.query().keep(side) == Keep.UNMATCHED) {
                Arrays.fill(passed, false);
                for (int i = 0; i < count; i++) {
                    passed[lookup.rows[i]] = true;
                }
                scope.results(worker).emitAlone(side, batch.columns, row -> !passed[row]);
            }
            scope.count(Counter.ROWS_FILTERED, batch.size() - count);
            seen += batch.size();
            dropped += batch.size() - count;
            if (seen >= ROWS_PER_VERDICT) {
                batchesToBypass = dropped < seen * WORTHWHILE_MISSES / 2 ? BATCHES_PER_RETRY : 0;
                seen = 0;
                dropped = 0;
            }
        }
    }
}
