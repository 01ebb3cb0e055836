package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.JoinInputs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.StoredRowReader;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import java.util.function.Supplier;

/** Joins in memory by a given method. If the build side turns out not to fit, it hands what it has read to one that spills. */
public final class InMemoryJoin {
    /** The join that takes over. {@code takenBytes} of the memory are in use until it has read the build side. */
    public interface Overflow {
        Phase start(OperatorContext context, JoinInputs inputs, long takenBytes, Supplier<Phase> then);
    }

    private InMemoryJoin() {}

    public static Phase start(
            OperatorContext context,
            JoinInputs inputs,
            InMemoryMethod method,
            Overflow overflow,
            Supplier<Phase> then) {
        PartitionPhases partitioning = new PartitionPhases(
                context.task(),
                inputs.build(),
                context.join().layout(inputs.buildSide(), true),
                "build",
                stored -> context.memory()
                        .tryReserve(method.bytesFor(stored, context.plan().table())));
        return partitioning.partition(method, context.join().seed(), rows -> {
            if (partitioning.stoppedEarly()
                    || (!method.passBits().isEmpty() && !PartitionedJoin.fits(context, rows, method))) {
                return handOver(context, inputs, rows, overflow, then);
            }
            inputs.build().close();
            BuildSide build = BuildSide.of(
                    context.join(), inputs.buildSide(), inputs.build().hasHashed());
            if (!method.passBits().isEmpty()) {
                return PartitionedJoin.start(context, method, build, rows, inputs, then);
            }
            if (inputs.level() == 0) {
                context.runtime().noteStreaming(inputs.buildSide().other());
            }
            return RuntimeFilter.applyInScan(
                    context, inputs, rows, probe -> SharedTableJoin.join(context, build, rows, probe, then));
        });
    }

    private static Phase handOver(
            OperatorContext context, JoinInputs inputs, Partitions rows, Overflow overflow, Supplier<Phase> then) {
        context.runtime().noteOverflow();
        KeyedRowSource all = StoredRowReader.of(context.task(), rows, rows.count(), false, rows::close)
                .followedBy(inputs.build(), context.task());
        DataSize stored = PartitionPhases.sizeOf(rows);
        // An estimate that has been exceeded says nothing of how much more will come.
        DataSize expected = inputs.expected().rows() > stored.rows() ? inputs.expected() : DataSize.UNKNOWN;
        JoinInputs again = new JoinInputs(inputs.buildSide(), all, inputs.probe(), expected, inputs.level());
        return overflow.start(context, again, stored.bytes(), then);
    }
}
