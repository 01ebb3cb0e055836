package dev.tenon.perf.internal.files;

import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Which {@code tenon} command is timed. */
final class LauncherOption {
    @Option(names = "--command", paramLabel = "FILE", description = "The launcher to time (default: bin/tenon).")
    Path path = Path.of(System.getProperty("tenon.root", ""), "bin", "tenon");
}
