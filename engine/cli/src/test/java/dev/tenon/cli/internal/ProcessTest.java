package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
        start(List.of(), "join", left, left, "--on", "id", "--validate", "m:m", "--stats", stats);
        try (BufferedReader out = child.inputReader(UTF_8)) {
            assertThat(out.readLine()).isEqualTo("id");
        }
        assertThat(outcome().lines()).isEmpty();
        assertThat(stats).content(UTF_8).contains("rows_out");
    }

    @Test
    void aCsvJoinLoadsNoOtherFormat() throws Exception {
        Path log = folder.resolve("classes");
        start(List.of("-Xlog:class+load:file=" + log), "join", left, right, "--on", "id", "--count");
        assertThat(outcome().lines()).isEmpty();
        assertThat(Files.readAllLines(log))
                .anyMatch(line -> line.contains(" dev.tenon.csv."))
                .noneMatch(line ->
                        line.matches(".* (dev\\.tenon\\.(parquet|arrow|json|excel)|org\\.dhatim|org\\.apache)\\..*"));
    }

    @Test
    void explainsAFullJavaHeap() throws Exception {
        start(List.of("-Xmx16m"), "demo");
        outcome().assertFails(1, "Java ran out of memory", "TENON_JAVA_OPTS");
    }

    @Test
    void spillsQuietly() throws Exception {
        left(ids(1_000_000));
        Path spill = Files.createDirectory(folder.resolve("spill"));
        Path stats = folder.resolve("stats.json");
        start(
                List.of(),
                "join",
                left,
                left,
                "--on",
                "id",
                "--memory",
                "8m",
                "--spill-dir",
                spill,
                "--stats",
                stats,
                "--count");
        assertThat(child.inputReader(UTF_8).readLine()).isEqualTo("1000000");
        assertThat(outcome().lines()).isEmpty();
        assertThat(stats)
                .content(UTF_8)
                .containsPattern("\"spill_bytes_written\":[1-9]\\d*,\"spill_bytes_read\":[1-9]");
        assertThat(spill).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @EnabledOnOs(OS.LINUX)
    void leavesNoSpillFileWhenKilled(boolean forcibly) throws Exception {
        Path spill = Files.createDirectory(folder.resolve("spill"));
        Path output = file("out.csv", "precious");
        left(ids(1_000_000));
        start(List.of(), "join", left, "-", "--on", "id", "--memory", "8m", "--spill-dir", spill, "-o", output);
        // The input stays open, so the join cannot end. It has read nearly all of this, which is too much to hold.
        child.getOutputStream().write(ids(2_000_000).getBytes(UTF_8));
        child.getOutputStream().flush();
        assertThat(openFiles()).anyMatch(file -> file.contains(spill.getFileName() + "/tenon-"));

        // Unlike the process, its handle signals without closing the input.
        assertThat(
                        forcibly
                                ? child.toHandle().destroyForcibly()
                                : child.toHandle().destroy())
                .isTrue();
        assertThat(child.waitFor()).isEqualTo(forcibly ? 137 : 143);
        assertThat(spill).isEmptyDirectory();
        assertThat(output).hasContent("precious");
        assertThat(folder.toFile().list())
                .containsExactlyInAnyOrder("left.csv", "right.csv", "out.csv", "spill", "err");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @EnabledOnOs(OS.LINUX)
    void printsTheLastEstimateAtCtrlC(boolean writerEndsToo) throws Exception {
        right(Sales.SHOPS);
        start(
                List.of(),
                "aggregate",
                "-",
                right,
                "--on",
                "shop",
                "--agg",
                "avg(amount)",
                "--random-order",
                "--format",
                "jsonl");
        child.getOutputStream().write((Sales.HEADER + new Sales().next(20_000)).getBytes(UTF_8));
        child.getOutputStream().flush();
        BufferedReader out = child.inputReader(UTF_8);
        assertThat(out.readLine()).contains("\"exact\":false");
        ChildJvm.pressCtrlC(child);
        if (writerEndsToo) {
            child.getOutputStream().close();
        }
        assertThat(out.lines().toList()).isNotEmpty().allMatch(line -> line.contains("\"exact\":false"));
        assertThat(outcome().status()).isEqualTo(130);
        assertThat(outcome().err()).startsWith("Not exact: an estimate");
    }

    private List<String> openFiles() throws IOException {
        List<String> files = new ArrayList<>();
        try (DirectoryStream<Path> links = Files.newDirectoryStream(Path.of("/proc/" + child.pid() + "/fd"))) {
            for (Path link : links) {
                try {
                    files.add(Files.readSymbolicLink(link).toString());
                } catch (NoSuchFileException ignored) {
                    // It was closed meanwhile.
                }
            }
        }
        return files;
    }

    private void start(List<String> jvmOptions, Object... arguments) throws IOException {
        child = ChildJvm.start(jvmOptions, folder.resolve("err"), arguments);
    }

    private Call outcome() throws IOException, InterruptedException {
        return new Call(child.waitFor(), "", Files.readString(folder.resolve("err")));
    }
}
