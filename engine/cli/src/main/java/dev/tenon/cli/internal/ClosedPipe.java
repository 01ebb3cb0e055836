package dev.tenon.cli.internal;

import dev.tenon.memory.TenonException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import org.jspecify.annotations.Nullable;

/** Tells a reader that has seen enough, such as {@code head}, from a write that really failed. */
final class ClosedPipe {
    private ClosedPipe() {}

    static boolean caused(Throwable thrown) {
        return thrown instanceof TenonException
                && thrown.getCause() instanceof IOException cause
                && cause.getMessage() != null
                && cause.getMessage().equals(localWording());
    }

    /** Java gives no error number, only the C library's translated text, so this breaks a pipe to learn it. */
    private static @Nullable String localWording() {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                sink.write(ByteBuffer.allocate(1));
            }
            return null;
        } catch (IOException broken) {
            return broken.getMessage();
        }
    }
}
