package dev.tenon.perf.internal.micro;

import dev.tenon.memory.internal.BlockPool;
import dev.tenon.memory.internal.MemoryBudget;
import dev.tenon.memory.internal.MemoryGrantor;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.perf.internal.data.Mixing;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** What every benchmark needs: memory, and batches of keys that look random. */
@State(Scope.Thread)
public abstract class Bench {
    static final int BATCH = 1024;

    private final BlockPool pool = new BlockPool(Long.MAX_VALUE);
    final Workspace workspace = new Workspace(new MemoryBudget(Long.MAX_VALUE, MemoryGrantor.UNLIMITED), pool);

    static long[][] batches(int rows) {
        return IntStream.range(0, rows / BATCH)
                .mapToObj(batch -> LongStream.range(0, BATCH)
                        .map(row -> Mixing.mix((long) batch * BATCH + row + 1))
                        .toArray())
                .toArray(long[][]::new);
    }

    @TearDown
    public void free() {
        CloseHelper.closeAll(workspace, pool);
    }
}
