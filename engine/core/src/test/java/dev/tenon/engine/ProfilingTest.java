package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ProfilingTest {
    private static final Table ROWS = Tables.numbered(200_000, row -> row * 7);

    @Test
    void eachPhaseIsAFlightRecorderEvent(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("join.jfr");
        JoinMonitor monitor = new JoinMonitor();
        try (Recording recording = new Recording();
                JoinEngine engine = Tables.engine().threads(2).build()) {
            recording.start();
            engine.join(ROWS, ROWS)
                    .on("k")
                    .algorithm(Algorithm.RADIX)
                    .monitor(monitor)
                    .count();
            recording.stop();
            recording.dump(file);
        }
        assertThat(RecordingFile.readAllEvents(file))
                .filteredOn(event -> event.getEventType().getName().equals("dev.tenon.Phase"))
                .allMatch(event ->
                        event.getInt("workers") == 2 && event.getDuration().isPositive())
                .extracting(event -> event.getString("phase"))
                .containsAll(monitor.statistics().orElseThrow().phases().keySet());
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void pinningBindsTheNamedWorkerAndNeverTheCaller() {
        String callers = allowedCpus();
        Map<String, String> seen = new ConcurrentHashMap<>();
        Phaser both = new Phaser(2);
        try (JoinEngine engine = Tables.engine().threads(2).pinThreads(true).build()) {
            engine.join(ROWS, ROWS).on("k").forEachPair(() -> (_, _, _) -> {
                if (seen.putIfAbsent(Thread.currentThread().getName(), allowedCpus()) == null) {
                    both.arriveAndAwaitAdvance();
                }
            });
        }
        assertThat(seen.get("tenon-worker-1")).matches("\\d+");
        assertThat(seen).containsEntry(Thread.currentThread().getName(), callers);
    }

    private static String allowedCpus() {
        try {
            return Files.readString(Path.of("/proc/thread-self/status"))
                    .replaceAll("(?s).*Cpus_allowed_list:\\s*(\\S+).*", "$1");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
