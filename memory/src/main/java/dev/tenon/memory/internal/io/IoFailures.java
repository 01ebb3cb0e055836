package dev.tenon.memory.internal.io;

import dev.tenon.memory.internal.Words;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.CancellationException;

/** Makes sense of an {@link IOException}. */
public final class IoFailures {
    private IoFailures() {}

    /** Says what went wrong, safe to print and without the file's name. */
    public static String reason(Throwable failure) {
        String reason = switch (failure) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other -> other.getReason();
            default -> failure.getMessage();
        };
        return reason == null ? failure.getClass().getSimpleName() : Words.printable(reason);
    }

    /** Tells whether the call failed because its thread was interrupted. A socket's time-out is no interrupt. */
    public static boolean isInterrupt(Throwable failure) {
        return failure instanceof InterruptedException
                || failure instanceof ClosedByInterruptException
                || failure.getClass() == InterruptedIOException.class;
    }

    public static CancellationException cancellation(String name, Throwable cause) {
        CancellationException cancelled = new CancellationException("interrupted while using " + name);
        cancelled.initCause(cause);
        return cancelled;
    }
}
