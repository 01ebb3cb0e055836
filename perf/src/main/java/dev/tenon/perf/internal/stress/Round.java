package dev.tenon.perf.internal.stress;

import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.TenonException;
import dev.tenon.perf.internal.measure.BenchmarkException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Some joins or queries at once on one engine, all drawn from a seed. */
final class Round {
    private static final Duration HANG = Duration.ofMinutes(3);
    private static final int MAX_JOINS = 4;
    private static final List<Long> LIMITS = List.of(8L << 20, 16L << 20, 32L << 20, 256L << 20, 2L << 30);

    private Round() {}

    /** Throws on a wrong row, a hang, an unexpected failure or memory that stays charged. */
    static List<RandomJoin.Ending> run(long seed, int maxThreads, Path folder) {
        SplittableRandom random = new SplittableRandom(seed);
        int threads = random.nextInt(4) == 0 ? maxThreads : 1 + random.nextInt(Math.min(maxThreads, 8));
        int joins = 1 + random.nextInt(MAX_JOINS);
        // A join takes a worker for each 4 MiB, so only a large limit allows hundreds.
        long limit =
                threads > 8 && random.nextBoolean() ? LIMITS.getLast() : LIMITS.get(random.nextInt(LIMITS.size() - 1));
        boolean diskFills = random.nextInt(10) == 0;
        Predicate<TenonException> mayRefuse =
                failure -> diskFills && String.valueOf(failure.getMessage()).contains("spill limit");
        JoinEngine engine = JoinEngine.builder()
                .threads(threads)
                .pinThreads(random.nextInt(8) == 0)
                .memoryLimit(limit)
                .spillFolder(folder)
                .spillLimit(diskFills ? random.nextLong(16 << 20) : Long.MAX_VALUE)
                .build();
        List<Supplier<RandomJoin.Ending>> runs = random.nextInt(4) == 0
                ? QueryRound.of(engine, random, mayRefuse)
                : random.longs(joins)
                        .<Supplier<RandomJoin.Ending>>mapToObj(own -> () -> own % 5 == 0
                                ? new RandomOperator(own).run(engine, mayRefuse)
                                : new RandomJoin(own).run(engine, mayRefuse))
                        .toList();
        List<RandomJoin.Ending> endings = runs.stream()
                .gather(Gatherers.windowFixed(joins))
                .flatMap(Round::atOnce)
                .toList();
        if (engine.memoryInUse() != 0) {
            throw new BenchmarkException(engine.memoryInUse() + " bytes stay charged");
        }
        // Not after a failure, since closing would wait for a worker that hangs.
        engine.close();
        return endings;
    }

    private static Stream<RandomJoin.Ending> atOnce(List<Supplier<RandomJoin.Ending>> runs) {
        List<CompletableFuture<RandomJoin.Ending>> running = runs.stream()
                .map(run -> CompletableFuture.supplyAsync(
                                run, Thread.ofPlatform().daemon().name("stress-caller")::start)
                        .orTimeout(HANG.toSeconds(), TimeUnit.SECONDS))
                .toList();
        return running.stream().map(CompletableFuture::join);
    }
}
