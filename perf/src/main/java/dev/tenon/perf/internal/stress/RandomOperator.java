package dev.tenon.perf.internal.stress;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinOperator;
import dev.tenon.engine.JoinSide;
import dev.tenon.engine.JoinType;
import dev.tenon.memory.BatchSource;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** One {@link JoinOperator} drawn from a seed. Another thread takes its memory back at some moment, and may close it. */
final class RandomOperator {
    private static final int MAX_ROWS = 400_000;

    private final SplittableRandom random;
    private final AtomicLong charged = new AtomicLong();
    private Answer answer = Answer.EMPTY;

    RandomOperator(long seed) {
        random = new SplittableRandom(seed);
    }

    RandomJoin.Ending run(JoinEngine engine, Predicate<TenonException> mayRefuse) {
        Keys.Form form = pick(Keys.Form.values());
        JoinType type = pick(JoinType.values());
        int distinct = MAX_ROWS / (1 + random.nextInt(8));
        Keys left = Keys.draw(
                random, random.nextInt(MAX_ROWS), distinct, random.nextInt(5) == 0 ? random.nextDouble() : 0, 0.01);
        Keys right = Keys.draw(random, random.nextInt(MAX_ROWS), distinct, 0, 0.01);
        BatchSource lefts = left.stream(form, 100 + random.nextInt(5000), () -> {});
        BatchSource rights = right.stream(form, 100 + random.nextInt(5000), () -> {});
        boolean buildsLeft = random.nextBoolean();
        boolean closesEarly = random.nextInt(8) == 0;
        JoinOperator join = engine.operator(lefts.schema(), rights.schema())
                .on(form == Keys.Form.COMPOSITE ? new String[] {"k", "j"} : new String[] {"k"})
                .type(type)
                .select(
                        type == JoinType.SEMI || type == JoinType.ANTI
                                ? new String[] {"left.v"}
                                : new String[] {"left.v", "right.v"})
                .buildSide(buildsLeft ? JoinSide.LEFT : JoinSide.RIGHT)
                .seed(random.nextLong())
                .memoryPool(pool(random.nextLong(6 << 20, 64 << 20)))
                .open();
        CompletableFuture<Void> meddler = CompletableFuture.runAsync(
                closesEarly ? join::close : join::releaseMemory,
                CompletableFuture.delayedExecutor(random.nextInt(100), TimeUnit.MILLISECONDS));
        RandomJoin.Ending ending;
        try (join) {
            drive(join, buildsLeft ? lefts : rights, buildsLeft ? rights : lefts);
            answer.require(
                    Oracle.join(left, right, type, false, new Pairing(Pairing.Kind.ALL, 0)),
                    "an operator of a " + Spelling.of(type) + " join");
            ending = join.statistics().spillBytesWritten() > 0
                    ? RandomJoin.Ending.CHECKED_AFTER_SPILLING
                    : RandomJoin.Ending.CHECKED;
        } catch (IllegalStateException | TenonException failure) {
            if (failure instanceof TenonException own ? !mayRefuse.test(own) : !closesEarly) {
                throw failure;
            }
            ending = failure instanceof TenonException ? RandomJoin.Ending.REFUSED : RandomJoin.Ending.CANCELLED;
        }
        meddler.join();
        if (charged.get() != 0) {
            throw new BenchmarkException(charged + " bytes stay charged to an operator's pool");
        }
        return ending;
    }

    private void drive(JoinOperator join, BatchSource build, BatchSource probe) {
        for (JoinOperator.State state = join.advance(); state != JoinOperator.State.FINISHED; state = join.advance()) {
            switch (state) {
                case NEEDS_BUILD ->
                    Optional.ofNullable(build.next()).ifPresentOrElse(join::addBuild, join::finishBuild);
                case NEEDS_PROBE ->
                    Optional.ofNullable(probe.next()).ifPresentOrElse(join::addProbe, join::finishProbe);
                case HAS_OUTPUT ->
                    answer = answer.plus(new Answer(join.output().size(), RandomJoin.digest(join.output())));
                default -> Thread.onSpinWait();
            }
        }
    }

    /** It does not tell what it has left. */
    private MemoryPool pool(long limit) {
        return new MemoryPool() {
            @Override
            public boolean tryReserve(long bytes) {
                return charged.getAndUpdate(used -> used + bytes <= limit ? used + bytes : used) + bytes <= limit;
            }

            @Override
            public void release(long bytes) {
                charged.addAndGet(-bytes);
            }
        };
    }

    private <T> T pick(T[] choices) {
        return choices[random.nextInt(choices.length)];
    }
}
