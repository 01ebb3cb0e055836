package dev.tenon.io.internal;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.tenon.memory.internal.platform.EngineThreads;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * A temporary file that either takes its target's place or disappears. Where it can, it has no name until the commit,
 * and otherwise a shutdown hook removes it. Thread-safe.
 */
final class FileReplacement implements AutoCloseable {
    private final Path target;
    private final Path temporary;
    private final Thread hook = EngineThreads.detached("tenon-output-cleanup", this::discard);
    private @Nullable UnnamedFile nameless;
    private @Nullable Boolean isSentAtCommit;
    private boolean discarded;

    FileReplacement(Path target) {
        this.target = target;
        this.temporary = target.resolveSibling(
                ".tenon-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
    }

    Path target() {
        return target;
    }

    /** Creates the file. The hook comes first and waits for the lock, so no exit can leave the file behind. */
    synchronized FileChannel create() throws IOException {
        FileChannel channel = null;
        try {
            whileRunning(() -> Runtime.getRuntime().addShutdownHook(hook));
            nameless = UnnamedFile.in(temporary.toAbsolutePath().resolveSibling("."));
            if (nameless != null) {
                channel = FileChannel.open(nameless.path(), WRITE);
                return channel;
            }
            // Until the commit sets the target's permissions, the new rows are the owner's alone.
            channel = hasPosixTarget()
                    ? FileChannel.open(
                            temporary,
                            Set.of(CREATE_NEW, WRITE),
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
                    : FileChannel.open(temporary, CREATE_NEW, WRITE);
            return channel;
        } finally {
            if (channel == null) {
                close();
            }
        }
    }

    /**
     * Says that the file has grown. These file systems send all of a file to disk when it takes another's place, so that a crash
     * leaves one of the two. Starting on that now overlaps it with the join.
     */
    synchronized void writeBehind() {
        if (isSentAtCommit == null) {
            try {
                isSentAtCommit = Set.of("ext4", "btrfs")
                        .contains(Files.getFileStore(target).type());
            } catch (IOException noTarget) {
                isSentAtCommit = false;
            }
        }
        if (isSentAtCommit && nameless != null) {
            nameless.startWriteback();
        }
    }

    synchronized void commit() throws IOException {
        if (discarded) {
            throw new CancellationException("the JVM is shutting down");
        }
        if (hasPosixTarget()) {
            copyAttributes(nameless != null ? nameless.path() : temporary);
        }
        if (nameless != null) {
            nameless.link(temporary);
        }
        Files.move(temporary, target, ATOMIC_MOVE);
    }

    @Override
    public void close() {
        discard();
        whileRunning(() -> Runtime.getRuntime().removeShutdownHook(hook));
    }

    private boolean hasPosixTarget() {
        return Files.exists(target) && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null;
    }

    private void copyAttributes(Path file) throws IOException {
        PosixFileAttributes old = Files.readAttributes(target, PosixFileAttributes.class);
        PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
        try {
            view.setPermissions(old.permissions());
            view.setGroup(old.group());
            view.setOwner(old.owner());
        } catch (FileSystemException ignored) {
            // Only a privileged user may give a file away, and some file systems have no owners or modes.
        }
    }

    private synchronized void discard() {
        discarded = true;
        CloseHelper.close(nameless);
        nameless = null;
        try {
            Files.deleteIfExists(temporary);
        } catch (IOException ignored) {
            // The failure that led here is the one to report.
        }
    }

    private static void whileRunning(Runnable changeHooks) {
        try {
            changeHooks.run();
        } catch (IllegalStateException ignored) {
            // The JVM is shutting down. A join in a program's own hook still cleans up when it closes.
        }
    }
}
