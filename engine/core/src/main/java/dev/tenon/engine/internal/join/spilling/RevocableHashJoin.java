package dev.tenon.engine.internal.join.spilling;

import dev.tenon.engine.internal.context.OperatorMemory;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.inmemory.SharedTableJoin;
import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.JoinInputs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.partition.StoredRowReader;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * A hash join for one worker, whose memory can be taken back. It streams the probe side past one table. If the build side
 * outgrows the memory, or that is revoked, it moves the build rows to disk, frees them, and joins what is left of the inputs as
 * the Grace join does, which holds only a page for each bucket while rows arrive.
 *
 * <p>Spilled rows lose their match marks, so a join that needs those cannot be revoked once it probes.
 */
public final class RevocableHashJoin {
    /** The share of the stored rows' bytes that is set aside for the buckets which they may have to be moved to. */
    private static final int BUCKETS_SHARE = 8;

    private volatile boolean revoked;
    private volatile boolean holdsRows = true;

    /** Asks for the memory, from any thread. */
    public void revoke() {
        revoked = true;
    }

    /** Tells whether further steps would give memory back. */
    public boolean isReleasing() {
        return revoked && holdsRows;
    }

    public Phase start(OperatorContext context, Supplier<Phase> end) {
        Side side = context.plan().build();
        JoinInputs inputs = new JoinInputs(
                side, context.runtime().openScan(side), context.runtime().openScan(side.other()), DataSize.UNKNOWN, 0);
        InMemoryMethod method = InMemoryMethod.SHARED_TABLE;
        PartitionPhases storing = new PartitionPhases(
                context.task(),
                inputs.build(),
                context.join().layout(side, true),
                "build",
                stored -> !revoked
                        && context.memory()
                                .tryReserve(
                                        method.bytesFor(stored, context.plan().table())
                                                + stored.bytes() / BUCKETS_SHARE));
        return storing.partition(
                method,
                context.join().seed(),
                rows -> storing.stoppedEarly() ? spill(context, inputs, rows, end) : probe(context, inputs, rows, end));
    }

    private Phase probe(OperatorContext context, JoinInputs inputs, Partitions rows, Supplier<Phase> end) {
        BuildSide build =
                BuildSide.of(context.join(), inputs.buildSide(), inputs.build().hasHashed());
        holdsRows = !context.join().tracksMatches(inputs.buildSide());
        KeyedRowSource probe = watched(context, inputs.probe(), this::isReleasing, () -> holdsRows = false, () -> {});
        OperatorContext probing = context.child();
        return SharedTableJoin.join(
                probing,
                build,
                rows,
                probe,
                probing.closeAnd(() -> isReleasing() ? spill(context, inputs, rows, end) : end.get()));
    }

    private Phase spill(OperatorContext context, JoinInputs inputs, Partitions rows, Supplier<Phase> end) {
        context.runtime().noteOverflow();
        TaskContext task = context.task();
        OperatorMemory memory = context.memory();
        long storedBytes = PartitionPhases.sizeOf(rows).bytes();
        long bucketBytes = Math.max(task.memoryPlan().minOperatorBytes(), storedBytes / BUCKETS_SHARE);
        memory.limitTo(storedBytes + bucketBytes);
        KeyedRowSource stored = StoredRowReader.of(task, rows, rows.count(), false, () -> {});
        Runnable free = () -> {
            rows.close();
            memory.limitTo(bucketBytes);
            holdsRows = false;
        };
        KeyedRowSource build =
                watched(context, stored, () -> false, free, () -> {}).followedBy(inputs.build(), task);
        // The buckets are joined with whatever the pool has by then.
        KeyedRowSource probe = watched(
                context, inputs.probe(), () -> false, () -> memory.limitTo(Long.MAX_VALUE), inputs.probe()::close);
        return HybridHashJoin.start(
                context,
                new JoinInputs(inputs.buildSide(), build, probe, DataSize.UNKNOWN, 0),
                HybridHashJoin.Policy.GRACE,
                storedBytes,
                end);
    }

    /** Returns a source's rows until {@code cutShort} holds. {@code atEnd} runs if the source ends before that. */
    private static KeyedRowSource watched(
            OperatorContext context, KeyedRowSource source, BooleanSupplier cutShort, Runnable atEnd, Runnable close) {
        return KeyedRowSource.of(
                context.task().perWorker(worker -> new KeyedRowSource.Reader() {
                    private final KeyedRowSource.Reader reader = source.reader(worker);
                    private boolean ended;

                    @Override
                    public Step read() {
                        if (ended || cutShort.getAsBoolean()) {
                            rows().columns.size = 0;
                            return Step.DONE;
                        }
                        Step step = reader.read();
                        if (step == Step.DONE) {
                            ended = true;
                            atEnd.run();
                        }
                        return step;
                    }

                    @Override
                    public KeyedRows rows() {
                        return reader.rows();
                    }
                }),
                source::hasHashed,
                close);
    }
}
