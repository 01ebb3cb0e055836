package dev.tenon.cli.internal;

import dev.tenon.csv.Csv;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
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

    boolean hasStream() {
        return isStream(left) || isStream(right);
    }

    /** Returns what a caption calls an input. */
    static String name(Path file) {
        return file.equals(Streams.DASH) ? Streams.IN_NAME : String.valueOf(file.getFileName());
    }

    /** Reads the first row of each. It waits for both at once, since one program may write them in either order. */
    Join open(JoinEngine engine, Streams streams) {
        if (left.equals(Streams.DASH) && right.equals(Streams.DASH)) {
            throw new WrongCall("only one side can be " + Streams.IN_NAME + "; save the other to a file");
        }
        if (isStream(left) && isStream(right)) {
            WarmUp.start();
        }
        CompletableFuture<Source> leftSource = startOpening(left, streams);
        CompletableFuture<Source> rightSource = startOpening(right, streams);
        try {
            // Whichever fails is reported, however long the other stays silent.
            CompletableFuture.anyOf(leftSource, rightSource).join();
            bySide.put("left", leftSource.join());
            bySide.put("right", rightSource.join());
        } catch (CompletionException failed) {
            if (failed.getCause() instanceof Error fatal) {
                throw fatal;
            }
            throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
        }
        return engine.join(leftSource.join(), rightSource.join());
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

    private CompletableFuture<Source> startOpening(Path file, Streams streams) {
        // A daemon, because nothing can interrupt the opening of a pipe that has no writer.
        return isStream(file)
                ? CompletableFuture.supplyAsync(
                        () -> source(file, streams),
                        Thread.ofPlatform().daemon().name("tenon-opener")::start)
                : CompletableFuture.completedFuture(source(file, streams));
    }

    private static boolean isStream(Path file) {
        return file.equals(Streams.DASH)
                || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
    }

    private Source source(Path file, Streams streams) {
        Csv csv = Csv.standard().header(!noHeader).nullText(nullText);
        return file.equals(Streams.DASH) ? csv.read(streams.in(), Streams.IN_NAME) : csv.read(file);
    }
}
