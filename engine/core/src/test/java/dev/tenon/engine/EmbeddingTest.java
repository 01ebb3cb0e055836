package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.Column;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a program that hosts an engine is promised of flags, threads and memory. */
class EmbeddingTest {
    private static final Table IDS = Table.builder()
            .column(
                    "id",
                    Column.ofLongs(
                            LongStream.range(0, 1_000_000).map(id -> id * 7).toArray()))
            .build();

    @TempDir
    Path folder;

    @Test
    @EnabledOnOs(OS.LINUX)
    void enginesWithoutFlagsWarnOfNativeAccessAloneAndLeaveNothing() throws Exception {
        int engines = Boolean.getBoolean("tenon.thorough") ? 1000 : 6;
        List<String> printed = runGuest(engines);

        assertThat(printed)
                .filteredOn(line -> !line.startsWith("WARNING"))
                .containsExactlyElementsOf(report(engines, "[]", 2));
        assertThat(printed)
                .filteredOn(line -> line.startsWith("WARNING"))
                .allMatch(line -> line.matches("(?i).*(restricted|native|java.lang.foreign).*"));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void theFlagsOpenNothingMoreThanTheyName() throws Exception {
        assertThat(runGuest(
                        2,
                        "--enable-native-access=ALL-UNNAMED",
                        "--sun-misc-unsafe-memory-access=allow",
                        "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED"))
                .containsExactlyElementsOf(report(2, "[jdk.internal.module]", 0));
    }

    @Test
    void workersInheritNothingFromTheirFirstCaller() throws InterruptedException {
        InheritableThreadLocal<String> tenant = new InheritableThreadLocal<>();
        ClassLoader application = new ClassLoader() {};
        CompletableFuture<List<Boolean>> inherited = new CompletableFuture<>();
        try (JoinEngine engine = JoinEngine.builder().threads(2).build()) {
            Thread.ofPlatform()
                    .start(() -> {
                        Thread caller = Thread.currentThread();
                        tenant.set("secret");
                        caller.setContextClassLoader(application);
                        engine.join(IDS, IDS).on("id").forEach(() -> _ -> {
                            if (!Thread.currentThread().equals(caller)) {
                                inherited.complete(List.of(
                                        tenant.get() != null,
                                        application.equals(
                                                Thread.currentThread().getContextClassLoader())));
                            }
                            inherited.join();
                        });
                    })
                    .join();
        }
        assertThat(inherited).isCompletedWithValue(List.of(false, false));
    }

    @Test
    void aThreadFactoryMakesEveryThreadAndClosingEndsThem() {
        List<Thread> made = new CopyOnWriteArrayList<>();
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (JoinEngine engine = spilling()
                .threadFactory(task -> {
                    Thread thread = new Thread(task);
                    made.add(thread);
                    return thread;
                })
                .build()) {
            assertThat(engine.join(IDS, IDS).on("id").count()).isEqualTo(IDS.rowCount());
            assertThat(Thread.getAllStackTraces().keySet())
                    .noneMatch(thread ->
                            !before.contains(thread) && thread.getName().startsWith("tenon"));
        }
        assertThat(made).hasSizeGreaterThan(2).noneMatch(Thread::isAlive);
    }

    @Test
    void aJoinSpillsAndFinishesWhereTheFactoryHasNoThread() {
        try (JoinEngine engine = spilling().threadFactory(_ -> null).build()) {
            assertThat(engine.join(IDS, IDS).on("id").count()).isEqualTo(IDS.rowCount());
        }
    }

    @Test
    void aSmallPoolMakesAJoinSpillAndGetsEverythingBack() {
        CountingPool pool = new CountingPool(10 << 20);
        JoinMonitor monitor = new JoinMonitor();
        try (JoinEngine engine =
                JoinEngine.builder().memoryPool(pool).spillFolder(folder).build()) {
            assertThat(engine.join(IDS, IDS).on("id").monitor(monitor).count()).isEqualTo(IDS.rowCount());
            assertThat(monitor.statistics().orElseThrow().spillBytesWritten()).isPositive();
            assertThat(pool.used).isZero();

            pool.limit = 1000;
            assertThatThrownBy(() -> engine.join(IDS, IDS).on("id").count())
                    .isInstanceOf(MemoryLimitException.class)
                    .hasMessageContaining("memory pool refused");
        }
    }

    private JoinEngine.Builder spilling() {
        return JoinEngine.builder().threads(2).memoryLimit(16 << 20).spillFolder(folder);
    }

    private static List<String> report(int engines, String opened, int advised) {
        return List.of(
                "spilled: " + engines,
                "pages left: false",
                "opened: " + opened,
                "advised: " + advised,
                "threads left: []",
                "mappings left: []",
                "class loader left: false");
    }

    private List<String> runGuest(int engines, String... flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Xms128m",
                "-Xmx128m"));
        // The JDK's caches of method handles refer softly to the classes of any records and switches.
        command.add("-XX:SoftRefLRUPolicyMSPerMB=0");
        command.addAll(List.of(flags));
        command.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                Guest.class.getName(),
                String.valueOf(engines),
                folder.toString()));
        Process guest = new ProcessBuilder(command).redirectErrorStream(true).start();
        List<String> printed =
                guest.inputReader().lines().filter(line -> !line.isBlank()).toList();
        assertThat(guest.waitFor()).as("%s", printed).isZero();
        return printed;
    }
}
