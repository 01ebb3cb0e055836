package dev.tenon.cli.internal;

import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.Join;
import dev.tenon.engine.Match;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that keep one of a left row's matches. */
final class PickOptions {
    @Option(
            names = "--match",
            paramLabel = "WHICH",
            converter = Choice.Matches.class,
            completionCandidates = Choice.Matches.class,
            description = "Which of a left row's matches to keep: ${COMPLETION-CANDIDATES}. The default is all.")
    Match match = Match.ALL;

    @Option(
            names = "--asof",
            paramLabel = "COLUMN[=RIGHT]",
            description = "Keep the one right row that is closest in this time or number. No input need be sorted.")
    @Nullable
    String asOf;

    @Option(
            names = "--direction",
            paramLabel = "NAME",
            converter = Choice.Directions.class,
            completionCandidates = Choice.Directions.class,
            description = "Where --asof looks: ${COMPLETION-CANDIDATES}. The default is backward.")
    @Nullable
    AsOfDirection direction;

    @Option(names = "--tolerance", paramLabel = "X", description = "How far --asof looks: 5, 30s, 2h, 3d.")
    @Nullable
    String tolerance;

    @Option(names = "--strict", description = "Keep --asof from matching an equal value.")
    boolean strict;

    Join applyTo(Join inputs) {
        Join join = inputs.match(match);
        join = asOf == null ? join : join.asOf(asOf);
        join = direction == null ? join : join.direction(direction);
        join = tolerance == null ? join : join.tolerance(tolerance);
        return strict ? join.strict() : join;
    }
}
