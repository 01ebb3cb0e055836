package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The command in a process of its own. */
final class ChildJvm {
    private ChildJvm() {}

    /** Its standard error goes to the file {@code err}. */
    static Process start(List<String> jvmOptions, Path err, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        Call.flat(arguments).forEach(command::add);
        ProcessBuilder builder = new ProcessBuilder(command);
        // The JVM announces these on standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder.redirectError(err.toFile()).start();
    }

    /** Needs Linux. */
    static void pressCtrlC(Process child) throws IOException, InterruptedException {
        assumeFalse(ignoresCtrlC(child), "a background job cannot be sent Ctrl-C");
        assertThat(new ProcessBuilder("sh", "-c", "kill -INT " + child.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    private static boolean ignoresCtrlC(Process child) throws IOException {
        long sigint = 1 << 1;
        return Files.readAllLines(Path.of("/proc/" + child.pid() + "/status")).stream()
                .filter(line -> line.startsWith("SigIgn:"))
                .anyMatch(line -> (Long.parseUnsignedLong(line.replaceFirst(".*\\s", ""), 16) & sigint) != 0);
    }
}
