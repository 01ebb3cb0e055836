package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.cli.internal.view.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A call on a thread of its own. It gets only as far as the test feeds its standard input, so no test races it. */
final class RunningCall implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final CountDownLatch released;
    private final ByteArrayOutputStream err = new ByteArrayOutputStream() {
        @Override
        public void flush() throws IOException {
            try {
                if (toString(UTF_8).matches("(?s).*Watch at .*\n")) {
                    released.await();
                }
            } catch (InterruptedException _) {
                throw new InterruptedIOException();
            }
        }
    };
    private final OutputStream input;
    private final FutureTask<Integer> status;

    /** {@code terminal} is null for a pipe. */
    RunningCall(Terminal terminal, Object... arguments) throws IOException {
        this(new CountDownLatch(0), terminal, arguments);
    }

    private RunningCall(CountDownLatch released, Terminal terminal, Object[] arguments) throws IOException {
        this.released = released;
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

    /** Starts a call that prints its page's address, and begins its run only at {@link #release}. */
    static RunningCall held(Object... arguments) throws IOException {
        return new RunningCall(new CountDownLatch(1), null, arguments);
    }

    /** Waits for the address of a page among what a call says. */
    static URI pageIn(Supplier<String> err) {
        String said = await(err, text -> text.matches("(?s).*Watch at .*\n.*"));
        return URI.create(said.replaceFirst("(?s).*Watch at (\\S+).*", "$1"));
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

    void release() {
        released.countDown();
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
        return pageIn(this::err);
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
