package dev.tenon.engine.internal.scheduler;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.tenon.engine.Races;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.Step;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;

public final class JobStress {
    private JobStress() {}

    @JCStressTest
    @Outcome(
            id = "0, 1, 16",
            desc =
                    "No worker ran on two threads at once, one thread crossed the barrier, and both workers saw all 8 steps",
            expect = ACCEPTABLE)
    @State
    public static class SeatsAreExclusiveAndTheBarrierPublishes {
        private static final int STEPS = 4;

        private final Job job = new Job(2, () -> {}, new EngineThreads(null));
        private final AtomicIntegerArray sitters = new AtomicIntegerArray(2);
        private final AtomicInteger sharedSeats = new AtomicInteger();
        private final AtomicInteger crossings = new AtomicInteger();
        private final int[] steps = new int[2];
        private final int[] stepsSeen = new int[2];

        public SeatsAreExclusiveAndTheBarrierPublishes() {
            job.start(() -> new Phase("write", worker -> () -> write(worker), () -> {
                crossings.incrementAndGet();
                return new Phase("read", worker -> () -> read(worker), () -> Phase.END);
            }));
        }

        @Actor
        public void first() {
            workToTheEnd();
        }

        @Actor
        public void second() {
            workToTheEnd();
        }

        @Arbiter
        public void count(III_Result result) {
            job.rethrow();
            result.r1 = sharedSeats.get();
            result.r2 = crossings.get();
            result.r3 = stepsSeen[0] + stepsSeen[1];
        }

        private void workToTheEnd() {
            Races.spinUntil(() -> !job.work(0, 1) && job.isFinished());
        }

        private Step write(int worker) {
            if (sitters.incrementAndGet(worker) > 1) {
                sharedSeats.incrementAndGet();
            }
            int done = ++steps[worker];
            sitters.decrementAndGet(worker);
            return done < STEPS ? Step.WORKED : Step.DONE;
        }

        private Step read(int worker) {
            stepsSeen[worker] += steps[0] + steps[1];
            return Step.DONE;
        }
    }

    @JCStressTest
    @Outcome(
            id = "0, 1, 1",
            desc = "No step saw the resource closed, it was closed once, and the job finished",
            expect = ACCEPTABLE)
    @State
    public static class CancellationClosesResourcesOnceAfterTheLastStep {
        private final Job job = new Job(1, () -> {}, new EngineThreads(null));
        private final AtomicInteger closes = new AtomicInteger();
        private int closesSeen;

        public CancellationClosesResourcesOnceAfterTheLastStep() {
            job.ownFirst(closes::incrementAndGet);
            job.start(() -> Phase.inPieces("use", this::use, () -> Phase.END));
        }

        @Actor
        public void worker() {
            job.work(0, Integer.MAX_VALUE);
        }

        @Actor
        public void canceller() {
            job.cancel();
        }

        @Arbiter
        public void count(III_Result result) {
            result.r1 = closesSeen;
            result.r2 = closes.get();
            result.r3 = job.isFinished() ? 1 : 0;
        }

        private boolean use(long piece) {
            closesSeen += closes.get();
            return piece < 8;
        }
    }
}
