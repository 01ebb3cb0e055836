package dev.tenon.engine.internal.bind;

import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.Match;
import org.jspecify.annotations.Nullable;

/**
 * Which of a left row's matches a join keeps, as its caller wrote it.
 *
 * @param match in an as-of join, which of the rows with the closest value
 * @param asOf the values of an as-of join, written as a key is
 */
public record PickSpec(
        Match match,
        @Nullable String asOf,
        @Nullable AsOfDirection direction,
        @Nullable String tolerance,
        boolean strict) {
    public static final PickSpec ALL = new PickSpec(Match.ALL, null, null, null, false);

    public PickSpec withMatch(Match match) {
        return new PickSpec(match, asOf, direction, tolerance, strict);
    }

    public PickSpec withAsOf(String asOf) {
        return new PickSpec(match, asOf, direction, tolerance, strict);
    }

    public PickSpec withDirection(AsOfDirection direction) {
        return new PickSpec(match, asOf, direction, tolerance, strict);
    }

    public PickSpec withTolerance(String tolerance) {
        return new PickSpec(match, asOf, direction, tolerance, strict);
    }

    public PickSpec withStrict() {
        return new PickSpec(match, asOf, direction, tolerance, true);
    }

    Match kept() {
        return asOf != null && match == Match.ALL ? Match.LAST : match;
    }
}
