package dev.tenon.engine.internal.driver;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.tenon.engine.Races;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.platform.EngineThreads;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.J_Result;

public final class AdmissionControlStress {
    private AdmissionControlStress() {}

    @JCStressTest
    @Outcome(id = "0", desc = "The run was refused or cancelled, and holds nothing", expect = ACCEPTABLE)
    @State
    public static class NoRunOutlivesAClose {
        private final MemoryBudget budget = new MemoryBudget(1L << 30, MemoryGrantor.UNLIMITED);
        private final AdmissionControl admission =
                new AdmissionControl(budget, new BlockPool(budget.limit()), Tuning.DEFAULT, new EngineThreads(null));

        @Actor
        public void starter() {
            try {
                admission.admit(
                        new AdmissionControl.Demand(1, 1, 1, -1, MemoryPlan.FormatBuffers.NONE, false, () -> false),
                        Races.MACHINE,
                        () -> {});
            } catch (IllegalStateException _) {
                // The closer came first.
            }
        }

        @Actor
        public void closer() {
            admission.close();
        }

        @Arbiter
        public void count(J_Result result) {
            result.r1 = budget.used();
        }
    }
}
