package dev.tenon.cli.internal;

import dev.tenon.engine.Advice;
import dev.tenon.engine.Cardinality;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinType;
import dev.tenon.engine.Leniency;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that decide which rows a join has. */
final class MatchOptions {
    private static final Map<String, Cardinality> CARDINALITIES = Map.of(
            "1:1",
            Cardinality.ONE_TO_ONE,
            "1:m",
            Cardinality.ONE_TO_MANY,
            "m:1",
            Cardinality.MANY_TO_ONE,
            "m:m",
            Cardinality.MANY_TO_MANY);

    enum Type {
        INNER,
        LEFT,
        RIGHT,
        FULL,
        SEMI,
        ANTI,
        CROSS
    }

    enum KeyType {
        TEXT,
        NUMBER,
        DATE
    }

    @Option(
            names = "--on",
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
    Type type = Type.INNER;

    @Mixin
    PickOptions pick = new PickOptions();

    @Option(names = "--nulls-equal", description = "Let a null key match a null key.")
    boolean nullsEqual;

    @Option(names = "--trim", description = "Overlook spaces around keys.")
    boolean trim;

    @Option(names = "--ignore-case", description = "Overlook the keys' letter case, and how their accents are encoded.")
    boolean ignoreCase;

    @Option(names = "--normalize", description = "Overlook only how the keys' accents are encoded.")
    boolean normalize;

    @Option(
            names = "--key-type",
            paramLabel = "TYPE",
            converter = Choice.KeyTypes.class,
            completionCandidates = Choice.KeyTypes.class,
            description = "Match keys of text as ${COMPLETION-CANDIDATES}. The default is text.")
    KeyType keyType = KeyType.TEXT;

    @Option(
            names = "--validate",
            paramLabel = "1:1|1:m|m:1",
            description = "Fail if a side marked 1 has a key twice. m:m allows that without a warning.")
    @Nullable
    String validation;

    @Option(
            names = "--condition",
            paramLabel = "EXPR",
            description = "Part of the match, as in SQL's ON, or all of it: 'ip between lo and hi'.")
    List<String> conditions = new ArrayList<>();

    @Option(names = "--where", paramLabel = "EXPR", description = "Filter the joined rows, as SQL's WHERE.")
    List<String> filters = new ArrayList<>();

    @Option(
            names = "--indicator",
            arity = "0..1",
            fallbackValue = "source",
            paramLabel = "NAME",
            description = "Add a last column that says both, left or right. Its default name is source.")
    @Nullable
    String indicator;

    /** Refuses a call that says nothing of which rows match, before any input is opened. */
    void check() {
        if (keys.isEmpty() && conditions.isEmpty() && pick.asOf == null && type != Type.CROSS) {
            throw new UsageException(
                    "missing required option: '--on'; or say which rows match with --condition or --asof, or pair all with --type cross");
        }
        if (indicator != null && indicator.isBlank()) {
            throw new UsageException("--indicator: the name is empty");
        }
    }

    /** Returns every name that the keys may have, on either side and inside casts. */
    String[] keyNames() {
        return namesIn(Stream.of(CommaList.split("--on", keys)));
    }

    /** Likewise, for one side. */
    String[] keyNames(boolean left) {
        return namesIn(Stream.of(CommaList.split("--on", keys)).map(key -> {
            String[] sides = key.split("=", 2);
            boolean swapped = sides[0].contains("right.");
            return sides[left == swapped ? sides.length - 1 : 0];
        }));
    }

    private static String[] namesIn(Stream<String> keys) {
        return keys.flatMap(
                        key -> Stream.concat(Stream.of(key), Stream.of(key.split("\\w+\\(|\\b(left|right)\\.|[=)\"]"))))
                .filter(name -> !name.isBlank())
                .toArray(String[]::new);
    }

    /** Warns of what a sample shows, and validates. */
    Join checked(Join join, Streams streams) {
        for (Advice advice : join.advice()) {
            if (keys.isEmpty()) {
                streams.warn(advice.message()
                        + "; unless that is meant, add --on, or an inequality of a left and a right value");
            } else if (!advice.remedy().isEmpty() || validation == null) {
                streams.warn(advice.message() + "; " + remedy(advice.remedy()));
            }
        }
        return join.validate(cardinality());
    }

    private Cardinality cardinality() {
        Cardinality cardinality = CARDINALITIES.get(
                validation == null ? "m:m" : validation.toLowerCase(Locale.ROOT).replace('n', 'm'));
        if (cardinality == null) {
            throw new UsageException("--validate: " + Messages.quote(String.valueOf(validation))
                    + " is not known; choose from 1:1, 1:m, m:1, m:m");
        }
        return cardinality;
    }

    private String remedy(Set<Leniency> leniencies) {
        if (leniencies.isEmpty()) {
            return "add a column to the key, or pass --validate m:m if that is meant";
        }
        String options = leniencies.stream()
                .sorted()
                .map(leniency -> switch (leniency) {
                    case SPACES -> "--trim";
                    case COMPOSITION -> "--normalize";
                    case CASE -> "--ignore-case";
                    case NUMBER_SPELLING -> "--key-type number";
                    case DATE_SPELLING -> "--key-type date";
                })
                .collect(Collectors.joining(" "));
        boolean needsCast = options.startsWith("--key-type") && CommaList.split("--on", keys).length > 1;
        return options + " would match them"
                + (needsCast
                        ? ", as would " + options.substring("--key-type ".length()) + "() around that key alone"
                        : "");
    }

    private Leniency[] leniencies() {
        Map<Leniency, Boolean> asked = Map.of(
                Leniency.SPACES,
                trim,
                Leniency.COMPOSITION,
                normalize,
                Leniency.CASE,
                ignoreCase,
                Leniency.NUMBER_SPELLING,
                keyType == KeyType.NUMBER,
                Leniency.DATE_SPELLING,
                keyType == KeyType.DATE);
        return Stream.of(Leniency.values())
                .filter(leniency -> asked.getOrDefault(leniency, false))
                .toArray(Leniency[]::new);
    }

    Join applyTo(Join inputs) {
        Join join = pick.applyTo(type == Type.CROSS ? inputs.cross() : inputs.type(JoinType.valueOf(type.name())))
                .on(CommaList.split("--on", keys))
                .nullsEqual(nullsEqual)
                .overlook(leniencies());
        for (String condition : conditions) {
            join = join.condition(condition);
        }
        for (String filter : filters) {
            join = join.where(filter);
        }
        return indicator == null ? join : join.indicator(indicator);
    }
}
