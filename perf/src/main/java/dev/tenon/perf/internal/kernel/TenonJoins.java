package dev.tenon.perf.internal.kernel;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.PairSink;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Checksum;
import dev.tenon.perf.internal.measure.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Tenon's contenders, written as a user would. Each run describes its join anew, so planning is always timed. */
public final class TenonJoins {
    public static final List<Algorithm> IN_MEMORY =
            List.of(Algorithm.SHARED_TABLE, Algorithm.SHARED_PARTITIONS, Algorithm.PRIVATE_PARTITIONS, Algorithm.RADIX);

    static final String NAME = "Tenon";
    static final String PAIRS = "Tenon's pairs";

    private final JoinEngine engine;
    private final Source probe;
    private final Source build;
    private final List<String> keys;
    private final UnaryOperator<Join> settings;
    private final JoinMonitor monitor = new JoinMonitor();

    public TenonJoins(JoinEngine engine, Inputs inputs, Options options) {
        this(engine, inputs, join -> join.algorithm(options.algorithm).table(options.table));
    }

    public TenonJoins(JoinEngine engine, Inputs inputs, UnaryOperator<Join> settings) {
        this(engine, inputs.probe(), inputs.build(), inputs.keys(), settings);
    }

    private TenonJoins(JoinEngine engine, Source probe, Source build, List<String> keys, UnaryOperator<Join> settings) {
        this.engine = engine;
        this.probe = probe;
        this.build = build;
        this.keys = keys;
        this.settings = settings;
    }

    /** Returns the same joins of other copies of the inputs. */
    public TenonJoins reading(Source probe, Source build) {
        return new TenonJoins(engine, probe, build, keys, settings);
    }

    public Contender totals() {
        return totals("left.payload + right.payload");
    }

    /** Counts the rows, and adds up an expression over them. */
    public Contender totals(String summand) {
        return contender(NAME, () -> totals(join(), summand));
    }

    public static Answer totals(Join join, String summand) {
        List<@Nullable Number> totals = join.totals("count(*)", "sum(" + summand + ")");
        return new Answer(
                requireNonNull(totals.get(0)).longValue(),
                requireNonNullElse(totals.get(1), 0).longValue());
    }

    /** Materialises as many rows as the checker wants, and hands them to it. */
    public Contender firstRows(String name, FirstRows checker) {
        return contender(name, () -> {
            try (Table result = join().limit(checker.wanted()).toTable()) {
                return checker.keep(name, result);
            }
        });
    }

    /** Payloads are row numbers, so adding up the pairs gives the sum of {@link #totals}. */
    Contender pairs() {
        return contender(PAIRS, () -> {
            List<PairSum> sinks = new ArrayList<>();
            join().forEachPair(() -> {
                sinks.add(new PairSum());
                return sinks.getLast();
            });
            return sinks.stream().map(sink -> new Answer(sink.pairs, sink.sum)).reduce(Answer.EMPTY, Answer::plus);
        });
    }

    Contender materialise() {
        return contender(NAME, () -> {
            try (Table result = join().toTable()) {
                return Answer.ofCount(result.rowCount());
            }
        });
    }

    Answer checksum() {
        try (Table result = join().toTable()) {
            return Checksum.of(result);
        }
    }

    private Contender contender(String name, Supplier<Answer> run) {
        return new Contender(name, run, monitor::statistics);
    }

    private Join join() {
        return settings.apply(engine.join(probe, build))
                .on(keys.toArray(String[]::new))
                .monitor(monitor);
    }

    private static final class PairSum implements PairSink {
        long pairs;
        long sum;

        @Override
        public void accept(long[] leftRows, long[] rightRows, int count) {
            long batch = 0;
            for (int i = 0; i < count; i++) {
                batch += leftRows[i] + rightRows[i];
            }
            pairs += count;
            sum += batch;
        }
    }
}
