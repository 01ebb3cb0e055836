package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.join.Seeds;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The symmetric join that all four early algorithms share.
 *
 * <pre>
 * left  --+                        +-- owner: probe, store, insert  --+
 *         +-- routers -- exchange -+                                  +-- results
 * right --+                        +-- owner: ...                   --+
 * </pre>
 *
 * Every worker is both a {@link Router} and the {@link Owner} of some partitions. An owner numbers each side's rows as
 * they arrive and keeps a {@link Coverage} of which have met, so a {@link Sweep} can join the rest at any time and each
 * pair comes out once. A {@link Policy} decides only what leaves memory and when to sweep.
 */
public final class RippleJoin {
    private final Scope scope;
    private final Geometry geometry;
    private final Stage stage;
    private final Exchange exchange;
    private final PerWorker<Owner> owners;
    private final long seed;
    private Scope sending;
    private PerWorker<Sender> senders;

    public RippleJoin(Scope scope) {
        this.scope = scope;
        this.geometry = Geometry.of(scope);
        this.stage = new Stage(scope);
        this.exchange = new Exchange(scope.workers(), scope.run().job()::wake);
        this.owners =
                scope.run().perWorker(worker -> Owner.of(worker, new Site(scope, worker, geometry, stage), exchange));
        this.seed = Seeds.PARTITION.of(scope.query().seed());
        this.sending = scope.child();
        this.senders = senders(new SplitTable.Hashed(partitions(), seed));
    }

    public static Phase start(Scope scope, BySide<Feed> feeds, Supplier<Phase> then) {
        RippleJoin join = new RippleJoin(scope);
        return join.read(feeds, EnumSet.allOf(Side.class), () -> join.finish(then));
    }

    /** Takes in all rows of two feeds. {@code ending} are the sides that have no others, and have not ended before. */
    public Phase read(BySide<Feed> feeds, Set<Side> ending, Supplier<Phase> then) {
        Reading reading = new Reading(scope, feeds, ending, stage);
        int mostRunReads = (int) Math.max(
                1, geometry.runBytes() / Long.BYTES / scope.run().sizes().chunkRows());
        return route(scope.run().perWorker(worker -> new Router(reading, worker, exchange, mostRunReads)), then);
    }

    /** Makes all rows so far meet. */
    public Phase catchUp(Supplier<Phase> then) {
        if (!hasOverflowed()) {
            return then.get();
        }
        owners.all().forEach(owner -> owner.site().partitions.forEach(owner.policy()::sweep));
        return new Phase("catch up", worker -> owners.get(worker).chores(), then);
    }

    public boolean hasOverflowed() {
        return stage.hasOverflowed();
    }

    /** Returns the ratio that the caller wants now, if it has chosen one. */
    public @Nullable ReadRatio chosenRatio() {
        ReadRatio steered = scope.execution().steeredRatio();
        return steered != null || scope.query().request().readRatios.isEmpty() ? steered : stage.ratio();
    }

    /** Joins what has not met, and settles the rows that the join type keeps. */
    public Phase finish(Supplier<Phase> then) {
        sending.close();
        return new Phase(
                "clean up",
                worker -> new Cleanup(
                        owners.get(worker).site(), owners.get(worker).policy()),
                then);
    }

    private Phase route(PerWorker<Router> routers, Supplier<Phase> then) {
        return exchanging(
                "ripple",
                worker -> routers.get(worker).through(senders.get(worker)),
                () -> stage.isPaused() ? remap(() -> route(routers, then)) : then.get());
    }

    private Phase exchanging(String name, IntFunction<Shift.Source> sources, Supplier<Phase> then) {
        exchange.open();
        return new Phase(
                name,
                worker -> new Shift(
                        owners.get(worker), exchange, senders.get(worker), sources.apply(worker), scope.workers()),
                then);
    }

    private Phase remap(Supplier<Phase> then) {
        stage.resume();
        if (stage.hasOverflowed()) {
            return then.get();
        }
        Remap remap = new Remap(partitions(), seed);
        owners.all().forEach(owner -> remap.count(owner.site()));
        return new Phase("count keys", worker -> owners.get(worker).chores(), () -> move(remap.choose(), then));
    }

    private Phase move(@Nullable SplitTable split, Supplier<Phase> then) {
        if (split == null) {
            return then.get();
        }
        sending.close();
        sending = scope.child();
        senders = senders(split);
        owners.all().forEach(owner -> owner.arrivals().setMoving(true));
        return exchanging("remap", worker -> Remap.move(owners.get(worker).site(), senders.get(worker)), () -> {
            owners.all().forEach(owner -> owner.arrivals().setMoving(false));
            return then.get();
        });
    }

    private PerWorker<Sender> senders(SplitTable split) {
        return new PerWorker<>(scope.workers(), _ -> new Sender(sending.run(), geometry, split, exchange));
    }

    private int partitions() {
        return geometry.owned() * scope.workers();
    }
}
