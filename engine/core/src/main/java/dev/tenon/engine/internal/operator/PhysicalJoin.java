package dev.tenon.engine.internal.operator;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.MachineProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How a query runs.
 *
 * @param method how it joins in memory, or null if it starts by splitting its inputs into buckets, runs or fragments
 * @param probeSample keys of the probe side, if its rows are going to be stored
 * @param reasons why, in words; they are spelled out only when someone asks
 */
public record PhysicalJoin(
        BoundJoin join,
        Side build,
        Algorithm algorithm,
        TableKind table,
        @Nullable InMemoryMethod method,
        boolean coPartitioned,
        DataSize left,
        DataSize right,
        boolean expectsDuplicates,
        KeyStatistics probeSample,
        MemoryPlan memoryPlan,
        MachineProfile machine,
        List<Supplier<String>> reasons) {

    public DataSize dataSize(Side side) {
        return side.pick(left, right);
    }

    /** Tells whether it is a hash join that spills, or is ready to: one that fills its memory with a bucket or a block at a time. */
    public boolean joinsInBuckets() {
        return method == null && algorithm != Algorithm.SORTED_INDEX && !InMemoryMethod.isEarly(algorithm);
    }

    /** Returns this plan as it stands once its build side has turned out not to fit in memory. */
    public PhysicalJoin overflowed() {
        if (method == null && algorithm != Algorithm.SORTED_INDEX) {
            return this;
        }
        Algorithm ran = method != null && join.options().algorithm() == Algorithm.AUTO ? Algorithm.HYBRID : algorithm;
        return changed(ran, null, "the build side outgrew the memory during the run, so the rest is spilled");
    }

    public PhysicalJoin withDenseKeys() {
        return changed(
                algorithm, method, "the keys proved unique and close together, so a plain array replaced the table");
    }

    private PhysicalJoin changed(Algorithm ran, @Nullable InMemoryMethod how, String reason) {
        List<Supplier<String>> more = new ArrayList<>(reasons);
        more.add(() -> reason);
        return new PhysicalJoin(
                join,
                build,
                ran,
                table,
                how,
                coPartitioned,
                left,
                right,
                expectsDuplicates,
                probeSample,
                memoryPlan,
                machine,
                more);
    }
}
