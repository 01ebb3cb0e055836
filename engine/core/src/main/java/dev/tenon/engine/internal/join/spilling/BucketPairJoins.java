package dev.tenon.engine.internal.join.spilling;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.inmemory.InMemoryJoin;
import dev.tenon.engine.internal.operator.JoinInputs;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.rows.DataSize;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.TableKind;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins pairs of buckets or fragments. Workers take the small pairs and join each alone, with no barrier and no atomic
 * operation; then all work together on each large one. A pair builds on its smaller side, whichever that is. If even
 * that does not fit, the pair is split again, and if splitting has stopped helping, it is joined in blocks.
 */
public final class BucketPairJoins {
    /** Every level divides the rows by at least four, so only an unlucky hash could get here. */
    private static final int MAX_LEVEL = 1000;

    private BucketPairJoins() {}

    public static Phase start(OperatorContext context, List<JoinBucket.Pair> pairs, int level, Supplier<Phase> then) {
        TableKind table = context.plan().table();
        long allRows = pairs.stream().mapToLong(JoinBucket.Pair::rows).sum();
        long share = context.memory().available() / context.workers();
        Queue<JoinBucket.Pair> small = new ConcurrentLinkedQueue<>();
        Queue<JoinBucket.Pair> large = new ArrayDeque<>();
        for (JoinBucket.Pair pair : pairs) {
            boolean fitsShare = InMemoryMethod.SHARED_TABLE.bytesFor(
                            pair.of(pair.smaller(table)).dataSize(), table)
                    <= share;
            // A pair with much of the work would keep one worker busy long after the others.
            (fitsShare && pair.rows() * context.workers() <= allRows ? small : large).add(pair);
        }
        return new Phase(
                "join buckets",
                worker -> Phase.alone(eachAlone(context, worker, small, level)),
                () -> eachTogether(context, large, level, then));
    }

    private static Phase eachAlone(OperatorContext context, int worker, Queue<JoinBucket.Pair> pairs, int level) {
        JoinBucket.Pair pair = next(context, pairs);
        return pair == null
                ? Phase.END
                : join(context.alone(worker), pair, level, () -> eachAlone(context, worker, pairs, level));
    }

    private static Phase eachTogether(
            OperatorContext context, Queue<JoinBucket.Pair> pairs, int level, Supplier<Phase> then) {
        JoinBucket.Pair pair = next(context, pairs);
        return pair == null
                ? then.get()
                : join(context.child(), pair, level, () -> eachTogether(context, pairs, level, then));
    }

    /** Skips the pairs that can yield nothing. */
    private static JoinBucket.@Nullable Pair next(OperatorContext context, Queue<JoinBucket.Pair> pairs) {
        JoinBucket.Pair pair = pairs.poll();
        while (pair != null && (isIdle(context, pair, Side.LEFT) || isIdle(context, pair, Side.RIGHT))) {
            pair.close();
            pair = pairs.poll();
        }
        return pair;
    }

    private static boolean isIdle(OperatorContext context, JoinBucket.Pair pair, Side empty) {
        return pair.of(empty).dataSize().rows() == 0 && !context.join().preservesUnmatched(empty.other());
    }

    /** Closes the context and the pair when it is done. */
    private static Phase join(OperatorContext context, JoinBucket.Pair pair, int level, Supplier<Phase> then) {
        Supplier<Phase> after = context.closeAnd(() -> {
            pair.close();
            return then.get();
        });
        Side build = pair.smaller(context.plan().table());
        context.count(Counter.PAIRS_JOINED, 1);
        context.count(Counter.ROLES_SWAPPED, build == context.plan().build() ? 0 : 1);
        if (!pair.splittable() || level > MAX_LEVEL) {
            return BlockHashJoin.start(context, pair, after);
        }
        DataSize dataSize = pair.of(build).dataSize();
        JoinInputs inputs = new JoinInputs(
                build, pair.of(build).consume(context), pair.of(build.other()).consume(context), dataSize, level);
        if (context.plan().algorithm() == Algorithm.SORT_MERGE) {
            return SortMergeJoin.start(context, inputs, after);
        }
        InMemoryMethod method = method(context, build, dataSize);
        if (context.memory().tryReserve(method.bytesFor(dataSize, context.plan().table()))) {
            return InMemoryJoin.start(context, inputs, method, HybridHashJoin::takeOver, after);
        }
        HybridHashJoin.Policy policy = context.plan().algorithm() == Algorithm.GRACE
                ? HybridHashJoin.Policy.GRACE
                : HybridHashJoin.Policy.HYBRID;
        return HybridHashJoin.start(context, inputs, policy, 0, after);
    }

    private static InMemoryMethod method(OperatorContext context, Side build, DataSize dataSize) {
        Algorithm asked = context.join().options().algorithm();
        long reachBytes = context.join().layout(build, true).reachBytes(dataSize.rows(), dataSize.bytes());
        boolean narrow = !context.join().layout(build.other(), false).isVariable();
        boolean partitions = InMemoryMethod.partitions(asked)
                || (asked != Algorithm.SHARED_TABLE
                        && narrow
                        && !InMemoryMethod.suitsCache(reachBytes, context.task().machine()));
        if (!partitions) {
            return InMemoryMethod.SHARED_TABLE;
        }
        TaskContext task = context.task();
        return InMemoryMethod.partitions(asked)
                ? InMemoryMethod.partitioned(asked, reachBytes, task.memoryPlan(), task.machine())
                : InMemoryMethod.partitioned(reachBytes, task.memoryPlan(), task.machine());
    }
}
