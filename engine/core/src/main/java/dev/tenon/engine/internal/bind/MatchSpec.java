package dev.tenon.engine.internal.bind;

import dev.tenon.engine.JoinType;
import dev.tenon.engine.Leniency;
import java.util.List;
import java.util.Set;

/** Which rows of a join match, and what becomes of those that do not, as its caller wrote it. */
public record MatchSpec(
        List<String> keys,
        JoinType type,
        boolean nullsEqual,
        Set<Leniency> leniencies,
        List<String> conditions,
        boolean cross,
        PickSpec pick) {
    public static final MatchSpec DEFAULT =
            new MatchSpec(List.of(), JoinType.INNER, false, Set.of(), List.of(), false, PickSpec.ALL);

    public MatchSpec withKeys(List<String> keys) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec withType(JoinType type) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec withNullsEqual(boolean nullsEqual) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec withLeniencies(Set<Leniency> leniencies) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec withConditions(List<String> conditions) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec withCross() {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, true, pick);
    }

    public MatchSpec withPick(PickSpec pick) {
        return new MatchSpec(keys, type, nullsEqual, leniencies, conditions, cross, pick);
    }

    public MatchSpec asInner() {
        return withType(JoinType.INNER);
    }
}
