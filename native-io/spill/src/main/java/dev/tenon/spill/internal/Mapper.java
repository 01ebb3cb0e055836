package dev.tenon.spill.internal;

import dev.tenon.memory.internal.platform.EngineThreads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.agrona.LangUtil;

/**
 * Maps files on threads that nobody interrupts. If an interrupt arrives during {@link FileChannel#map}, that throws after
 * it has made the mapping, which then holds the file's disk space until the process ends.
 */
public final class Mapper implements AutoCloseable {
    /** Idle threads end after a minute. */
    private final ExecutorService threads;

    Mapper(EngineThreads factory) {
        this.threads = Executors.newCachedThreadPool(task -> factory.helper("tenon-mapper", task));
    }

    @Override
    public void close() {
        threads.shutdown();
    }

    /** An interrupt that comes meanwhile stays pending for the next call. The arena must be a shared one. */
    MemorySegment map(Disk disk, FileChannel file, long position, long bytes, Arena arena) throws IOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new ClosedByInterruptException();
        }
        try {
            return CompletableFuture.supplyAsync(() -> mapHere(disk, file, position, bytes, arena), threads)
                    .join();
        } catch (RejectedExecutionException noThread) {
            return disk.map(file, position, bytes, arena);
        } catch (CompletionException failed) {
            LangUtil.rethrowUnchecked(
                    failed.getCause() instanceof UncheckedIOException io ? io.getCause() : failed.getCause());
            throw failed;
        }
    }

    private static MemorySegment mapHere(Disk disk, FileChannel file, long position, long bytes, Arena arena) {
        try {
            return disk.map(file, position, bytes, arena);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
