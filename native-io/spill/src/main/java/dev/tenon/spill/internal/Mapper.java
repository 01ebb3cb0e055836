package dev.tenon.spill.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.agrona.LangUtil;

/**
 * Maps files on threads that nobody interrupts. If an interrupt arrives during {@link FileChannel#map}, that throws after
 * it has made the mapping, which then holds the file's disk space until the process ends.
 */
final class Mapper {
    /** Idle threads end after a minute. */
    private static final Executor THREADS = Executors.newCachedThreadPool(Thread.ofPlatform()
            .daemon()
            .inheritInheritableThreadLocals(false)
            .name("tenon-mapper")
            .factory());

    private Mapper() {}

    /** An interrupt that comes meanwhile stays pending for the next call. The arena must be a shared one. */
    static MemorySegment map(FileChannel file, long position, long bytes, Arena arena) throws IOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new ClosedByInterruptException();
        }
        try {
            return CompletableFuture.supplyAsync(() -> mapHere(file, position, bytes, arena), THREADS)
                    .join();
        } catch (CompletionException failed) {
            LangUtil.rethrowUnchecked(
                    failed.getCause() instanceof UncheckedIOException io ? io.getCause() : failed.getCause());
            throw failed;
        }
    }

    private static MemorySegment mapHere(FileChannel file, long position, long bytes, Arena arena) {
        try {
            return file.map(FileChannel.MapMode.READ_ONLY, position, bytes, arena);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
