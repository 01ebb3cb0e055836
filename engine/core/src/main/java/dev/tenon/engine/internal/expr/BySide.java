package dev.tenon.engine.internal.expr;

import java.util.function.Function;

/** Something that each side has one of. */
public record BySide<T>(T left, T right) {
    public static <T> BySide<T> of(Function<Side, T> make) {
        return new BySide<>(make.apply(Side.LEFT), make.apply(Side.RIGHT));
    }

    public T get(Side side) {
        return side.pick(left, right);
    }
}
