package dev.tenon.engine;

import dev.tenon.engine.internal.expr.Side;

/** One of a join's two inputs. */
public enum JoinSide {
    LEFT,
    RIGHT;

    Side internal() {
        return this == LEFT ? Side.LEFT : Side.RIGHT;
    }
}
