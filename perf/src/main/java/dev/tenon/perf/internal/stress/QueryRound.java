package dev.tenon.perf.internal.stress;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Query;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Checksum;
import dev.tenon.perf.internal.measure.GaveUpException;
import dev.tenon.perf.internal.measure.Snapshots;
import dev.tenon.perf.internal.peer.DuckDb;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Random SQL queries, with groups and orders, on one engine, against DuckDB. Some end after estimates, and some are cancelled after a moment. */
final class QueryRound {
    private static final int QUERIES = 12;
    private static final int MAX_ROWS = 100_000;

    private static final long ORACLE_BYTES = 1L << 30;

    private QueryRound() {}

    /** Returns the runs, which the caller starts. DuckDB has given its answers by then. */
    static List<Supplier<RandomJoin.Ending>> of(
            JoinEngine engine, SplittableRandom random, Predicate<TenonException> mayRefuse) {
        int rows = 20 + random.nextInt(random.nextBoolean() ? 10 : MAX_ROWS);
        try (DuckDb duckDb = DuckDb.limited(1, ORACLE_BYTES, Path.of(""))) {
            Map<String, Table> tables = RandomTables.create(duckDb, random, rows);
            RandomQuery writer = new RandomQuery(random, rows);
            return Stream.generate(writer::next)
                    .limit(QUERIES)
                    .flatMap(sql -> answer(duckDb, sql).stream().<Supplier<RandomJoin.Ending>>map(expected -> {
                        long cancelMicros = random.nextInt(5) == 0 ? random.nextInt(30_000) : -1;
                        boolean estimates = RandomQuery.aggregates(sql) && random.nextBoolean();
                        return () -> run(engine.sql(sql, tables), sql, estimates, expected, cancelMicros, mayRefuse);
                    }))
                    .toList();
        }
    }

    private static RandomJoin.Ending run(
            Query query,
            String sql,
            boolean estimates,
            Answer expected,
            long cancelMicros,
            Predicate<TenonException> mayRefuse) {
        JoinMonitor monitor = new JoinMonitor();
        if (cancelMicros >= 0) {
            CompletableFuture.delayedExecutor(cancelMicros, TimeUnit.MICROSECONDS)
                    .execute(monitor::cancel);
        }
        AtomicReference<Answer> found = new AtomicReference<>(Answer.EMPTY);
        try {
            if (estimates) {
                found.set(Snapshots.checksum(query.monitor(monitor).run(), query.schema()));
            } else {
                query.monitor(monitor).forEach(() -> batch -> found.accumulateAndGet(Checksum.of(batch), Answer::plus));
            }
        } catch (CancellationException cancelled) {
            if (cancelMicros < 0) {
                throw cancelled;
            }
            return RandomJoin.Ending.CANCELLED;
        } catch (TenonException failure) {
            if (!mayRefuse.test(failure)) {
                throw new BenchmarkException(sql, failure);
            }
            return RandomJoin.Ending.REFUSED;
        }
        requireNonNull(found.get()).require(expected, sql);
        return monitor.statistics().orElseThrow().spillBytesWritten() > 0
                ? RandomJoin.Ending.CHECKED_AFTER_SPILLING
                : RandomJoin.Ending.CHECKED;
    }

    /** DuckDB takes a few queries for products of their tables, and runs out of memory. Those have no answer to check. */
    private static Optional<Answer> answer(DuckDb duckDb, String sql) {
        try {
            return Optional.of(DuckDb.attempt(() -> duckDb.checksum(sql)));
        } catch (GaveUpException _) {
            return Optional.empty();
        }
    }
}
