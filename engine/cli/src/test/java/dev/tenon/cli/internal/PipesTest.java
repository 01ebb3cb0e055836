package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Named pipes as inputs. Events in the wrong order make a test hang, in calls that no interrupt ends. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PipesTest extends WithFiles {
    private BufferedReader results;
    private CompletableFuture<Call> outcome;

    @BeforeEach
    void makePipes() throws Exception {
        left = folder.resolve("left");
        right = folder.resolve("right");
        assertThat(new ProcessBuilder("mkfifo", left.toString(), right.toString())
                        .start()
                        .waitFor())
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void givesEachMatchWhileThePipesAreOpenWhicheverIsWrittenFirst(boolean leftFirst) throws IOException {
        startJoin();
        try (PrintStream first = writeHeader(leftFirst ? left : right);
                PrintStream second = writeHeader(leftFirst ? right : left)) {
            first.print("1\n2\n");
            second.print("3\n2\n");
            assertThat(results.readLine()).isEqualTo("id");
            assertThat(results.readLine()).isEqualTo("2");
            first.print("3\n");
            assertThat(results.readLine()).isEqualTo("3");
        }
        assertThat(outcome.join().lines()).isEmpty();
    }

    @Test
    void endsAtTheLimitWhileThePipesAreOpen() throws IOException {
        startJoin("--limit", 1);
        try (PrintStream first = writeHeader(left);
                PrintStream second = writeHeader(right)) {
            first.print("1\n");
            second.print("1\n");
            assertThat(outcome.join().lines()).isEmpty();
            assertThat(results.lines()).containsExactly("id", "1");
        }
    }

    @Test
    void reportsAMissingFileBesideASilentPipe() {
        Path absent = folder.resolve("absent.csv");
        Call.of("join", left, absent, "--on", "id").assertFails(2, "absent.csv");
        Call.of("join", absent, right, "--on", "id").assertFails(2, "absent.csv");
    }

    @Test
    void reportsAnEmptyPipeBesideASilentOne() throws IOException {
        startJoin();
        Files.newOutputStream(right).close();
        outcome.join().assertFails(1, "right is empty");
    }

    /** The command would hide its failure. */
    @Test
    void theWarmUpRuns() {
        assertThatCode(WarmUp::run).doesNotThrowAnyException();
    }

    private void startJoin(Object... options) throws IOException {
        Pipe pipe = Pipe.open();
        results = new BufferedReader(Channels.newReader(pipe.source(), UTF_8));
        outcome = CompletableFuture.supplyAsync(
                () -> {
                    try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
                        return Call.into(out, "", "join", left, right, "--on", "id", options);
                    } catch (IOException failed) {
                        throw new AssertionError(failed);
                    }
                },
                Thread.ofPlatform().daemon()::start);
    }

    private static PrintStream writeHeader(Path pipe) throws IOException {
        PrintStream writer = new PrintStream(Files.newOutputStream(pipe), true, UTF_8);
        writer.print("id\n");
        return writer;
    }
}
