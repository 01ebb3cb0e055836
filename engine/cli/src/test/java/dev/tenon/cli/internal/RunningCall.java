package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.cli.internal.view.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A call on a thread of its own. It gets only as far as the test feeds its standard input, so no test races it. */
final class RunningCall implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final OutputStream input;
    private final FutureTask<Integer> status;

    /** {@code terminal} is null for a pipe. */
    RunningCall(Terminal terminal, Object... arguments) throws IOException {
        Pipe pipe = Pipe.open();
        input = Channels.newOutputStream(pipe.sink());
        Streams streams = new Streams(
                Channels.newInputStream(pipe.source()),
                out,
                new PrintStream(err, true, UTF_8),
                () -> Optional.ofNullable(terminal),
                Optional::empty);
        status = new FutureTask<>(() -> Main.run(streams, Call.flat(arguments).toArray(String[]::new)));
        Thread.ofPlatform().daemon().start(status);
    }

    /** Looks until it sees what is wanted, and returns that. */
    static <T> T await(Supplier<T> look, Predicate<T> wanted) {
        long deadlineNs = System.nanoTime() + PATIENCE.toNanos();
        T seen = look.get();
        while (!wanted.test(seen) && System.nanoTime() - deadlineNs < 0) {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
            seen = look.get();
        }
        assertThat(seen).matches(wanted);
        return seen;
    }

    void feed(String rows) throws IOException {
        input.write(rows.getBytes(UTF_8));
    }

    void endInput() throws IOException {
        input.close();
    }

    String out() {
        return out.toString(UTF_8);
    }

    String err() {
        return err.toString(UTF_8);
    }

    URI page() {
        String said = await(this::err, text -> text.contains("\n"));
        return URI.create(said.lines().findFirst().orElseThrow().replace("Watch at ", ""));
    }

    Call outcome() throws Exception {
        return new Call(status.get(), out(), err());
    }

    @Override
    public void close() throws IOException {
        endInput();
        status.cancel(true);
    }
}
