package dev.tenon.perf.internal.stress;

import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinType;
import dev.tenon.engine.Match;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a random join chooses among the rows with equal keys. Each row's number {@code v} serves as its time.
 *
 * @param reach how far apart two numbers may be in a range, or the tolerance of an as-of join
 */
record Pairing(Kind kind, int reach) {
    enum Kind {
        ALL,
        CONDITION,
        FIRST,
        LAST,
        AS_OF_BACKWARD,
        AS_OF_FORWARD,
        AS_OF_NEAREST,
        RANGE,
        /** The key becomes a condition, and rows with the same number match too. */
        KEY_OR_NUMBER,
        /** There is no key, and the numbers are at most two apart. */
        BAND
    }

    private static final int BAND_WIDTH = 2;

    static Pairing draw(SplittableRandom random, JoinType type, int rows) {
        List<Kind> kinds = Stream.of(Kind.values())
                .filter(kind -> !kind.name().startsWith("AS_OF") || type == JoinType.INNER || type == JoinType.LEFT)
                .toList();
        Kind kind = random.nextBoolean()
                ? (random.nextInt(3) == 0 ? Kind.CONDITION : Kind.ALL)
                : kinds.get(random.nextInt(kinds.size()));
        return new Pairing(kind, random.nextInt(rows + 1));
    }

    /** Tells whether the key is one, so that its nulls can be made equal. */
    boolean hasKey() {
        return kind != Kind.KEY_OR_NUMBER && kind != Kind.BAND;
    }

    Join applyTo(Join inputs, String... keys) {
        Join join = hasKey() ? inputs.on(keys) : inputs;
        return switch (kind) {
            case ALL -> join;
            case CONDITION -> join.condition("(left.v + right.v) % 3 <> 0");
            case FIRST -> join.match(Match.FIRST);
            case LAST -> join.match(Match.LAST);
            case AS_OF_BACKWARD -> join.asOf("v");
            case AS_OF_FORWARD ->
                join.asOf("v").direction(AsOfDirection.FORWARD).strict();
            case AS_OF_NEAREST ->
                join.asOf("v").direction(AsOfDirection.NEAREST).tolerance(Integer.toString(reach));
            case RANGE -> join.condition("left.v between right.v and right.v + " + reach);
            case KEY_OR_NUMBER ->
                join.condition(Stream.of(keys)
                                .map(key -> "left." + key + " = right." + key)
                                .collect(Collectors.joining(" and "))
                        + " or left.v = right.v");
            case BAND -> join.condition("abs(left.v - right.v) <= " + BAND_WIDTH);
        };
    }

    /** Returns a left row's matches, given the right rows with its key. Both ascend. */
    IntStream matches(int row, IntStream sameKey, int rightRows) {
        return switch (kind) {
            case ALL -> sameKey;
            case CONDITION -> sameKey.filter(other -> (row + other) % 3 != 0);
            case FIRST -> sameKey.limit(1);
            case LAST -> sameKey.max().stream();
            case AS_OF_BACKWARD -> sameKey.filter(other -> other <= row).max().stream();
            case AS_OF_FORWARD -> sameKey.filter(other -> other > row).limit(1);
            case AS_OF_NEAREST ->
                sameKey
                        .filter(other -> Math.abs(other - row) <= reach)
                        .reduce((best, other) -> Math.abs(other - row) < Math.abs(best - row) ? other : best)
                        .stream();
            case RANGE -> sameKey.filter(other -> other <= row && row - other <= reach);
            case KEY_OR_NUMBER ->
                IntStream.concat(
                                sameKey.filter(other -> other != row),
                                IntStream.of(row).filter(own -> own < rightRows))
                        .sorted();
            case BAND -> IntStream.range(Math.max(row - BAND_WIDTH, 0), Math.min(row + BAND_WIDTH + 1, rightRows));
        };
    }
}
