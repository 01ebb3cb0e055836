package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.MemoryJoin;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.Sides;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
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
public final class PairJoins {
    /** Every level divides the rows by at least four, so only an unlucky hash could get here. */
    private static final int DEEPEST_LEVEL = 1000;

    private PairJoins() {}

    public static Phase start(Scope scope, List<Part.Pair> pairs, int level, Supplier<Phase> then) {
        TableKind table = scope.plan().table();
        long allRows = pairs.stream().mapToLong(Part.Pair::rows).sum();
        long share = scope.room().most() / scope.workers();
        Queue<Part.Pair> small = new ConcurrentLinkedQueue<>();
        Queue<Part.Pair> large = new ArrayDeque<>();
        for (Part.Pair pair : pairs) {
            boolean fitsShare =
                    Method.SHARED_TABLE.roomFor(pair.of(pair.smaller(table)).volume(), table) <= share;
            // A pair with much of the work would keep one worker busy long after the others.
            (fitsShare && pair.rows() * scope.workers() <= allRows ? small : large).add(pair);
        }
        return new Phase(
                "join buckets",
                worker -> Phase.alone(eachAlone(scope, worker, small, level)),
                () -> eachTogether(scope, large, level, then));
    }

    private static Phase eachAlone(Scope scope, int worker, Queue<Part.Pair> pairs, int level) {
        Part.Pair pair = next(scope, pairs);
        return pair == null
                ? Phase.END
                : join(scope.alone(worker), pair, level, () -> eachAlone(scope, worker, pairs, level));
    }

    private static Phase eachTogether(Scope scope, Queue<Part.Pair> pairs, int level, Supplier<Phase> then) {
        Part.Pair pair = next(scope, pairs);
        return pair == null
                ? then.get()
                : join(scope.child(), pair, level, () -> eachTogether(scope, pairs, level, then));
    }

    /** Skips the pairs that can yield nothing. */
    private static Part.@Nullable Pair next(Scope scope, Queue<Part.Pair> pairs) {
        Part.Pair pair = pairs.poll();
        while (pair != null && (isIdle(scope, pair, Side.LEFT) || isIdle(scope, pair, Side.RIGHT))) {
            pair.close();
            pair = pairs.poll();
        }
        return pair;
    }

    private static boolean isIdle(Scope scope, Part.Pair pair, Side empty) {
        return pair.of(empty).volume().rows() == 0 && scope.query().keep(empty.other()) != Keep.UNMATCHED;
    }

    /** Takes over the scope and the pair. */
    private static Phase join(Scope scope, Part.Pair pair, int level, Supplier<Phase> then) {
        Supplier<Phase> after = scope.closeAnd(() -> {
            pair.close();
            return then.get();
        });
        Side build = pair.smaller(scope.plan().table());
        scope.count(Counter.PAIRS_JOINED, 1);
        scope.count(Counter.ROLES_SWAPPED, build == scope.plan().build() ? 0 : 1);
        if (!pair.splittable() || level > DEEPEST_LEVEL) {
            return BlockJoin.start(scope, pair, after);
        }
        Volume volume = pair.of(build).volume();
        Sides sides = new Sides(
                build, pair.of(build).consume(scope), pair.of(build.other()).consume(scope), volume, level);
        if (scope.plan().algorithm() == Algorithm.SORT_MERGE) {
            return SortMergeJoin.start(scope, sides, after);
        }
        Method method = method(scope, build, volume);
        if (scope.room().holds(method.roomFor(volume, scope.plan().table()))) {
            return MemoryJoin.start(scope, sides, method, after);
        }
        BucketJoin.Policy policy =
                scope.plan().algorithm() == Algorithm.GRACE ? BucketJoin.Policy.GRACE : BucketJoin.Policy.HYBRID;
        return BucketJoin.start(scope, sides, policy, 0, after);
    }

    private static Method method(Scope scope, Side build, Volume volume) {
        Algorithm asked = scope.query().request().algorithm;
        long reachBytes = scope.query().layout(build, true).reachBytes(volume.rows(), volume.bytes());
        boolean narrow = !scope.query().layout(build.other(), false).isVariable();
        boolean partitions = Method.partitions(asked)
                || (asked != Algorithm.SHARED_TABLE
                        && narrow
                        && !Method.suitsCache(reachBytes, scope.run().machine()));
        return partitions
                ? Method.partitioned(
                        Method.partitions(asked) ? asked : Algorithm.RADIX,
                        reachBytes,
                        scope.run().sizes(),
                        scope.run().machine())
                : Method.SHARED_TABLE;
    }
}
