package dev.tenon.cli.internal;

import dev.tenon.csv.Csv;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.Words;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The two inputs of a join, and how they are read. */
final class Inputs {
    private static final Pattern OTHER_SEPARATOR = Pattern.compile("[;\t|]");

    private final Map<String, Source> bySide = new HashMap<>();

    @Parameters(index = "0", paramLabel = "LEFT", description = "A CSV file, or - for standard input.")
    Path left = Streams.DASH;

    @Parameters(index = "1", paramLabel = "RIGHT", description = "Likewise.")
    Path right = Streams.DASH;

    @Option(names = "--null", paramLabel = "TEXT", description = "Read this text as null, besides the empty cell.")
    String nullText = "";

    @Option(names = "--no-header", description = "The inputs have no header: their columns are c1, c2, ...")
    boolean noHeader;

    List<Path> files() {
        return List.of(left, right);
    }

    /** Reads the first row of each, which may mean waiting for it. */
    Join open(JoinEngine engine, Streams streams) {
        if (left.equals(Streams.DASH) && right.equals(Streams.DASH)) {
            throw new WrongCall("only one side can be " + Streams.IN_NAME + "; save the other to a file");
        }
        return engine.join(source("left", left, streams), source("right", right, streams));
    }

    /** Names the likely cause where a column is missing from an input that has another separator. */
    RuntimeException explained(InvalidJoinException refused) {
        for (Map.Entry<String, Source> input : bySide.entrySet()) {
            String side = "the " + input.getKey() + " input";
            List<String> names = input.getValue().schema().names();
            if (names.size() == 1
                    && OTHER_SEPARATOR.matcher(names.getFirst()).find()
                    && String.valueOf(refused.getMessage()).matches("(?s)" + side + " .* has no column .*")) {
                return new WrongCall(side + " has only the column " + Words.quote(names.getFirst())
                        + "; only comma-separated files are read, so convert it first");
            }
        }
        return refused;
    }

    private Source source(String side, Path file, Streams streams) {
        Csv csv = Csv.standard().header(!noHeader).nullText(nullText);
        Source source = file.equals(Streams.DASH) ? csv.read(streams.in(), Streams.IN_NAME) : csv.read(file);
        bySide.put(side, source);
        return source;
    }
}
