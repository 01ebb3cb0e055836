package dev.tenon.spill.internal;

import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.text.Messages;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Where an engine's joins spill, and how much they may together.
 *
 * @param chosenFolder the caller's folder, or null for the system's
 * @param cap counts the disk space that the files take
 */
public record SpillSpace(@Nullable Path chosenFolder, MemoryBudget cap, Disk disk, Mapper mapper) {
    private static final class SystemFolder {
        static final Path PATH = find();

        private static Path find() {
            String named = System.getenv("TMPDIR");
            if (named != null && !named.isEmpty()) {
                return Path.of(named);
            }
            Path usual = Path.of(System.getProperty("java.io.tmpdir"));
            Path onDisk = Path.of("/var/tmp");
            try {
                // Files in a tmpfs are memory, which is just what a spill is meant to give back.
                return Files.getFileStore(usual).type().equals("tmpfs") && Files.isWritable(onDisk) ? onDisk : usual;
            } catch (IOException unknown) {
                return usual;
            }
        }
    }

    public SpillSpace(@Nullable Path chosenFolder, long capBytes, Disk disk, EngineThreads threads) {
        this(chosenFolder, new MemoryBudget(capBytes, MemoryGrantor.UNLIMITED), disk, new Mapper(threads));
    }

    /** Returns the same space, with its files in another folder. */
    public SpillSpace in(Path folder) {
        return new SpillSpace(folder, cap, disk, mapper);
    }

    public Path folder() {
        return chosenFolder != null ? chosenFolder : SystemFolder.PATH;
    }

    public RuntimeException failure(String action, IOException cause) {
        if (cause instanceof ClosedChannelException) {
            // An interrupt closes the file under every thread that uses it.
            return new CancellationException("the join was interrupted");
        }
        String reason = switch (cause) {
            case NoSuchFileException _ -> "there is no such folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException fault when fault.getReason() != null -> fault.getReason();
            default -> String.valueOf(cause.getMessage());
        };
        return new TenonException(
                "cannot " + action + " a spill file in " + name() + ": " + Messages.printable(reason)
                        + "; choose a writable spill folder with enough free space, or raise the memory limit",
                cause);
    }

    RuntimeException damaged(String problem) {
        return new TenonException("a spill file in " + name() + " is corrupt: " + problem
                + "; check the disk, or choose another spill folder");
    }

    private String name() {
        return Messages.printable(folder().toString());
    }
}
