package dev.tenon.cli.internal;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinType;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that decide which rows a join has. */
final class MatchOptions {
    @Option(
            names = "--on",
            required = true,
            paramLabel = "KEY[,...]",
            description = "The keys: a name that both sides have, or LEFT_NAME=RIGHT_NAME. They match as text,"
                    + " unless cast: 'number(a)=number(b)'.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--type",
            paramLabel = "NAME",
            converter = Choice.Types.class,
            completionCandidates = Choice.Types.class,
            description = "${COMPLETION-CANDIDATES}. The default is inner.")
    JoinType type = JoinType.INNER;

    @Option(names = "--nulls-equal", description = "Let a null key match a null key.")
    boolean nullsEqual;

    @Option(names = "--condition", paramLabel = "EXPR", description = "Part of the match, as in SQL's ON.")
    List<String> conditions = new ArrayList<>();

    @Option(names = "--where", paramLabel = "EXPR", description = "Filter the joined rows, as SQL's WHERE.")
    List<String> filters = new ArrayList<>();

    Join applyTo(Join inputs) {
        Join join = inputs.on(CommaList.split("--on", keys)).type(type).nullsEqual(nullsEqual);
        for (String condition : conditions) {
            join = join.condition(condition);
        }
        for (String filter : filters) {
            join = join.where(filter);
        }
        return join;
    }
}
