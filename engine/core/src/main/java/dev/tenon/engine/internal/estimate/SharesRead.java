package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far a run has read, as a snapshot tells it.
 *
 * @param sides of the topmost join
 */
public record SharesRead(BySide<Double> sides, List<Snapshot.Input> inputs) {
    public static SharesRead of(BySide<String> names, BySide<Double> shares) {
        return new SharesRead(
                shares,
                Stream.of(Side.values())
                        .map(side -> new Snapshot.Input(names.get(side), shares.get(side)))
                        .toList());
    }
}
