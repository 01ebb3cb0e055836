package dev.tenon.engine;

import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.plan.Sizes;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.BlockPool;
import dev.tenon.memory.internal.MemoryBudget;
import dev.tenon.memory.internal.MemoryGrantor;
import dev.tenon.memory.internal.Workspace;
import java.util.function.BooleanSupplier;

/** What the jcstress tests share. */
public final class Races {
    private static final long LIMIT_BYTES = 1L << 30;
    private static final int SPINS_BEFORE_YIELD = 256;

    /** One for all states, so that each does not map memory of its own. */
    private static final BlockPool POOL = new BlockPool(LIMIT_BYTES);

    private static final MachineProfile MACHINE = MachineProfile.detect();

    private Races() {}

    public static Workspace workspace() {
        return workspace(new MemoryBudget(LIMIT_BYTES, MemoryGrantor.UNLIMITED));
    }

    public static Workspace workspace(MemoryBudget budget) {
        return new Workspace(budget, POOL);
    }

    /** Returns a run of one worker, with batches of one row. */
    public static Run run(Workspace workspace, Runnable wake) {
        return Run.of(workspace, Sizes.of(1, LIMIT_BYTES, 1, Tuning.DEFAULT).withChunkRows(1), MACHINE, wake);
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
