package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.Scope;
import java.util.Set;

/** What the {@link Router}s read, and in which ratio. Thread-safe. */
final class Reading {
    private final Scope scope;
    private final BySide<Feed> feeds;
    private final Set<Side> ending;
    private final Stage stage;

    /** {@code ending} are the sides that have no rows beyond their feeds. */
    Reading(Scope scope, BySide<Feed> feeds, Set<Side> ending, Stage stage) {
        this.scope = scope;
        this.feeds = feeds;
        this.ending = ending;
        this.stage = stage;
    }

    Feed feed(Side side) {
        return feeds.get(side);
    }

    boolean ends(Side side) {
        return ending.contains(side);
    }

    Side build() {
        return scope.plan().build();
    }

    boolean isPaused() {
        return stage.isPaused();
    }

    ReadRatio ratio() {
        ReadRatio steered = scope.execution().steeredRatio();
        return steered != null ? steered : stage.ratio();
    }
}
