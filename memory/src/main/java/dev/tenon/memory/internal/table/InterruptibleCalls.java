package dev.tenon.memory.internal.table;

import dev.tenon.memory.Table;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls a program's source on a worker's own thread, and interrupts that thread only while it is in the call. */
final class InterruptibleCalls {

    private @Nullable Thread caller;
    private boolean interrupted;

    /** Returns or throws what the source does, which means nothing once {@link #isInterrupted}. One caller at a time. */
    @Nullable
    Table call(Supplier<@Nullable Table> source) {
        synchronized (this) {
            if (interrupted) {
                throw new CancellationException();
            }
            caller = Thread.currentThread();
        }
        try {
            return source.get();
        } finally {
            synchronized (this) {
                caller = null;
                if (interrupted) {
                    // The thread may be the program's own, which must not keep the flag.
                    Thread.interrupted();
                }
            }
        }
    }

    /** Tells whether a call was in progress. */
    synchronized boolean interrupt() {
        interrupted = true;
        if (caller != null) {
            caller.interrupt();
        }
        return caller != null;
    }

    synchronized boolean isInterrupted() {
        return interrupted;
    }
}
