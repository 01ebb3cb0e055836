package dev.tenon.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The two inputs of a join, and how they are read. */
final class Inputs {

    @Parameters(
            index = "0",
            paramLabel = "LEFT",
            description =
                    "A CSV, Parquet, Arrow, JSON or Excel file, a folder or glob of them, or - for standard input.")
    Path left = Streams.DASH;

    @Parameters(index = "1", paramLabel = "RIGHT", description = "Likewise.")
    Path right = Streams.DASH;

    @Mixin
    InputOptions options = new InputOptions();

    private final Map<Path, TableParts> parts = new LinkedHashMap<>();

    /** Finds the files of both inputs, which comes before {@link #open}. {@code output} is where the result goes. */
    List<Path> findFiles(Path output, Streams streams) {
        for (Path name : List.of(left, right)) {
            parts.computeIfAbsent(
                    name, _ -> TableParts.of(name, output.equals(Streams.DASH) ? Path.of("/dev/stdout") : output));
        }
        parts.values().stream()
                .flatMap(found -> found.warnings().stream())
                .distinct()
                .forEach(streams::warn);
        return parts.values().stream().flatMap(found -> found.files().stream()).toList();
    }

    boolean hasStream() {
        return isStream(left) || isStream(right);
    }

    /** Returns what a caption calls an input. */
    static String name(Path file) {
        return file.equals(Streams.DASH) ? Streams.IN_NAME : String.valueOf(file.getFileName());
    }

    /** Reads the first row of each. It waits for both at once, since one program may write them in either order. */
    Join open(JoinEngine engine, MatchOptions match, Streams streams) {
        if (left.equals(Streams.DASH) && right.equals(Streams.DASH)) {
            throw new UsageException("only one side can be " + Streams.IN_NAME + "; save the other to a file");
        }
        if (isStream(left) && isStream(right)) {
            WarmUp.start();
        }
        String[] keys = match.keyNames();
        CompletableFuture<OpenInput> leftSource = startOpening(left, true, keys, streams);
        CompletableFuture<OpenInput> rightSource = startOpening(right, false, keys, streams);
        try {
            // Whichever fails is reported, however long the other stays silent.
            CompletableFuture.anyOf(leftSource, rightSource).join();
            CompletableFuture.allOf(leftSource, rightSource).join();
        } catch (CompletionException failed) {
            if (failed.getCause() instanceof Error fatal) {
                throw fatal;
            }
            throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
        }
        return engine.join(
                leftSource.join().sourceBeside(rightSource.join(), "_left", match.keyNames(true)),
                rightSource.join().sourceBeside(leftSource.join(), "_right", match.keyNames(false)));
    }

    private CompletableFuture<OpenInput> startOpening(Path file, boolean isLeft, String[] keys, Streams streams) {
        Supplier<OpenInput> opening =
                () -> options.open(file, requireNonNull(parts.get(file)).files(), isLeft, keys, streams);
        // A daemon, because nothing can interrupt the opening of a pipe that has no writer.
        return isStream(file)
                ? CompletableFuture.supplyAsync(
                        opening, Thread.ofPlatform().daemon().name("tenon-opener")::start)
                : CompletableFuture.completedFuture(opening.get());
    }

    static boolean isStream(Path file) {
        return file.equals(Streams.DASH)
                || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
    }
}
