package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.BuildSide;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Partitioning;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.SharedTableJoin;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Method;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import java.util.function.Supplier;

/**
 * The last resort, for a pair that no hash can split: it fills the memory with a block of one side, streams the whole
 * other side past it, and repeats. A block's own rows learn there whether they have a match. If the streamed side's rows
 * must learn it too, a second pass swaps the roles and only marks, so nothing is remembered from block to block.
 */
final class BlockJoin {
    private final Scope scope;
    private final Part.Pair pair;
    private final Side side;
    private final boolean onlyMarks;
    private final Feed feed;

    private BlockJoin(Scope scope, Part.Pair pair, Side side, boolean onlyMarks) {
        this.scope = scope;
        this.pair = pair;
        this.side = side;
        this.onlyMarks = onlyMarks;
        this.feed = pair.of(side).open(scope);
    }

    static Phase start(Scope scope, Part.Pair pair, Supplier<Phase> then) {
        Query query = scope.query();
        Side smaller = pair.smaller(scope.plan().table());
        boolean fits = scope.room()
                .holds(pair.of(smaller).volume().withTable(scope.plan().table()));
        // Blocks of the only side that is kept make the second pass needless.
        boolean swaps = !fits && query.keep(smaller) == Keep.NONE && query.keep(smaller.other()) != Keep.NONE;
        return new BlockJoin(scope, pair, swaps ? smaller.other() : smaller, false).block(true, then);
    }

    private Phase block(boolean first, Supplier<Phase> then) {
        Query query = scope.query();
        Scope block = scope.child();
        Partitioning filling = new Partitioning(
                block.run(),
                feed,
                query.layout(side, true),
                "block",
                stored -> scope.room().holds(stored.withTable(scope.plan().table())));
        return filling.partition(Method.SHARED_TABLE, query.seed(), rows -> {
            scope.count(Counter.BLOCKS_JOINED, 1);
            boolean whole = first && !filling.stoppedEarly() && !onlyMarks;
            Keep probeKeep = query.keep(side.other());
            // Later blocks may hold hashes even if this one does not, so keys are always checked.
            BuildSide build = BuildSide.of(query, side, true)
                    .yielding(query.emitsPairs() && !onlyMarks, whole ? probeKeep : Keep.NONE);
            return SharedTableJoin.join(
                    block, build, rows, pair.of(side.other()).open(block), block.closeAnd(() -> {
                        if (filling.stoppedEarly()) {
                            return block(false, then);
                        }
                        feed.close();
                        return whole || onlyMarks || probeKeep == Keep.NONE
                                ? then.get()
                                : new BlockJoin(scope, pair, side.other(), true).block(true, then);
                    }));
        });
    }
}
