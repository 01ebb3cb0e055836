package dev.tenon.memory.internal.table;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Calls a program's {@link BatchSource} on a thread of its own, so that no worker waits for it. One taker at a time. */
final class BatchFetcher implements AutoCloseable {
    private final Semaphore wanted = new Semaphore(0);
    private final Thread thread;
    private volatile @Nullable CompletableFuture<@Nullable Table> call;
    private volatile boolean closed;

    BatchFetcher(BatchSource source, Runnable wake, EngineThreads threads) {
        this.thread = threads.start("tenon-stream-reader", () -> serve(source, wake));
    }

    /** Asks for the next batch unless that has been done, and tells whether the answer is there. */
    boolean hasAnswer() {
        CompletableFuture<@Nullable Table> current = call;
        if (current == null) {
            call = new CompletableFuture<>();
            wanted.release();
        }
        return current != null && current.isDone();
    }

    /** Returns or throws what the source did. */
    @Nullable
    Table take() {
        CompletableFuture<@Nullable Table> answered = requireNonNull(call);
        call = null;
        if (answered.state() == Future.State.SUCCESS) {
            return answered.resultNow();
        }
        // Wrapped, since a future would take the source's own CancellationException for its state.
        switch (requireNonNull(answered.exceptionNow().getCause())) {
            case RuntimeException unchecked -> throw unchecked;
            case Error error -> throw error;
            case Throwable other -> throw new TenonException("a stream failed: " + other, other);
        }
    }

    /** Interrupts a call in progress, and does not wait for it. */
    @Override
    public void close() {
        closed = true;
        thread.interrupt();
    }

    private void serve(BatchSource source, Runnable wake) {
        while (!closed) {
            try {
                wanted.acquire();
            } catch (InterruptedException _) {
                continue;
            }
            CompletableFuture<@Nullable Table> asked = requireNonNull(call);
            try {
                asked.complete(source.next());
            } catch (Throwable thrown) {
                asked.completeExceptionally(new ExecutionException(thrown));
            }
            wake.run();
        }
    }
}
