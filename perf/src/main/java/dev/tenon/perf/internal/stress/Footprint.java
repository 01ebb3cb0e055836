package dev.tenon.perf.internal.stress;

import dev.tenon.perf.internal.measure.BenchmarkException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What this process holds between rounds, as Linux tells it. Elsewhere it knows nothing. */
final class Footprint {
    private static final Path SELF = Path.of("/proc/self");

    private Footprint() {}

    static String describe() {
        return lines("status")
                .filter(line -> line.matches("(VmRSS|Threads):.*"))
                .map(line -> line.replaceAll("\\s+", " "))
                .collect(Collectors.joining(", "));
    }

    static void requireNoFileIn(Path folder) {
        Stream<String> open = Stream.ofNullable(SELF.resolve("fd").toFile().listFiles())
                .flatMap(Stream::of)
                .map(Footprint::target);
        Stream.concat(open, lines("maps"))
                .filter(name -> name.contains(folder + "/"))
                .findAny()
                .ifPresent(name -> {
                    throw new BenchmarkException("a spill file stays open or mapped: " + name);
                });
    }

    private static String target(File descriptor) {
        try {
            return Files.readSymbolicLink(descriptor.toPath()).toString();
        } catch (IOException closedMeanwhile) {
            return "";
        }
    }

    private static Stream<String> lines(String file) {
        try {
            return Files.readAllLines(SELF.resolve(file)).stream();
        } catch (IOException notLinux) {
            return Stream.empty();
        }
    }
}
