package dev.tenon.engine.internal.expr;

/** One of a join's two inputs. */
public enum Side {
    LEFT,
    RIGHT;

    public Side other() {
        return this == LEFT ? RIGHT : LEFT;
    }

    public <T> T pick(T left, T right) {
        return this == LEFT ? left : right;
    }

    @Override
    public String toString() {
        return pick("left", "right");
    }
}
