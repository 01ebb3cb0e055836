package dev.tenon.engine;

import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.openjdk.jcstress.infra.results.II_Result;

/** What the jcstress tests share. */
public final class Races {
    private static final long LIMIT_BYTES = 1L << 30;
    private static final int SPINS_BEFORE_YIELD = 256;

    /** One for all states, so that each does not map memory of its own. */
    private static final BlockPool POOL = new BlockPool(LIMIT_BYTES);

    public static final MachineProfile MACHINE = MachineProfile.detect();

    private Races() {}

    /** Counts the numbers from 0 to 31 that two actors are handed. */
    public static final class Tickets {
        private final int[] counts = new int[2];
        private final int[] bits = new int[2];

        /** Takes numbers until one is negative. */
        public void takeAll(int actor, IntSupplier next) {
            for (int taken = next.getAsInt(); taken >= 0; taken = next.getAsInt()) {
                counts[actor]++;
                bits[actor] |= 1 << taken;
            }
        }

        /** Gives how many were taken, and a bit for each. */
        public void report(II_Result result) {
            result.r1 = counts[0] + counts[1];
            result.r2 = bits[0] | bits[1];
        }
    }

    public static MemoryContext memory() {
        return memory(new MemoryBudget(LIMIT_BYTES, MemoryGrantor.UNLIMITED));
    }

    public static MemoryContext memory(MemoryBudget budget) {
        return new MemoryContext(budget, POOL);
    }

    /** Returns a run of one worker, with batches of one row. */
    public static TaskContext run(MemoryContext memory, Runnable wake) {
        return TaskContext.of(
                memory,
                MemoryPlan.of(1, LIMIT_BYTES, 1, MemoryPlan.FormatBuffers.NONE, Tuning.DEFAULT)
                        .withChunkRows(1),
                MACHINE,
                wake,
                new EngineThreads(null),
                new Metrics());
    }

    /** Waits for the other actor, which on a busy machine may need this very core. */
    @SuppressWarnings("ThreadPriorityCheck")
    public static void spinUntil(BooleanSupplier condition) {
        for (long spins = 0; !condition.getAsBoolean(); spins++) {
            if (spins < SPINS_BEFORE_YIELD) {
                Thread.onSpinWait();
            } else {
                Thread.yield();
            }
        }
    }
}
