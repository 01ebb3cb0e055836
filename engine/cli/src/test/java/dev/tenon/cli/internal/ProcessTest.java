package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What only a process of its own can show. */
class ProcessTest extends WithFiles {
    private Process child;

    @AfterEach
    void stopChild() {
        child.destroyForcibly();
    }

    @Test
    void endsQuietlyWhenItsReaderLeaves() throws Exception {
        // Ten billion rows: the test ends only if the closed pipe stops the join.
        left("id\n" + "1\n".repeat(100_000));
        Path stats = folder.resolve("stats.json");
        start(List.of(), "join", left, left, "--on", "id", "--stats", stats);
        try (BufferedReader out = child.inputReader(UTF_8)) {
            assertThat(out.readLine()).isEqualTo("id");
        }
        assertThat(outcome().lines()).isEmpty();
        assertThat(stats).content(UTF_8).contains("rows_out");
    }

    @Test
    void explainsAFullJavaHeap() throws Exception {
        start(List.of("-Xmx16m"), "demo");
        outcome().assertFails(1, "Java ran out of memory", "TENON_JAVA_OPTS");
    }

    private void start(List<String> jvmOptions, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        Stream.of(arguments).map(Object::toString).forEach(command::add);
        ProcessBuilder builder = new ProcessBuilder(command);
        // The JVM announces these on standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        child = builder.redirectError(folder.resolve("err").toFile()).start();
    }

    private Call outcome() throws IOException, InterruptedException {
        return new Call(child.waitFor(), "", Files.readString(folder.resolve("err")));
    }
}
