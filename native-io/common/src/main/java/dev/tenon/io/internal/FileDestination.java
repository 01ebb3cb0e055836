package dev.tenon.io.internal;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A path: a file that is replaced at the commit, or a pipe or device that is written directly. */
public final class FileDestination implements Destination {
    private static final int MAX_LINKS = 40;
    private static final long WRITE_BEHIND_BYTES = 32 << 20;

    private final FileChannel channel;
    private final @Nullable FileReplacement replacement;
    private final @Nullable DeferredCommits deferred = DeferredCommits.current();
    private boolean handedOver;
    private long recentBytes;

    private FileDestination(FileChannel channel, @Nullable FileReplacement replacement) {
        this.channel = channel;
        this.replacement = replacement;
    }

    public static FileDestination open(Path path) {
        Path file = fileToReplace(path);
        try {
            if (file == null) {
                return new FileDestination(FileChannel.open(path, APPEND), null);
            }
            FileReplacement replacement = new FileReplacement(file);
            return new FileDestination(replacement.create(), replacement);
        } catch (IOException failed) {
            throw refusal(path, IoFailures.reason(failed) + "; choose a folder that you can write to");
        }
    }

    /**
     * Follows links to a regular file, which need not exist yet. Returns null for what is written directly.
     *
     * @throws InvalidJoinException if the path cannot be written
     */
    public static @Nullable Path fileToReplace(Path path) {
        if (Files.isDirectory(path)) {
            throw refusal(path, "it is a folder; name a file in it");
        }
        if (Files.exists(path) && !Files.isWritable(path)) {
            throw refusal(path, "it is read-only; change its permissions, or choose another file");
        }
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            return null;
        }
        try {
            return followLinks(path);
        } catch (IOException failed) {
            throw refusal(path, IoFailures.reason(failed) + "; check the path");
        }
    }

    @Override
    public void write(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            recentBytes += channel.write(bytes);
        }
        if (recentBytes >= WRITE_BEHIND_BYTES && replacement != null) {
            recentBytes = 0;
            replacement.writeBehind();
        }
    }

    @Override
    public boolean isLive() {
        return replacement == null;
    }

    @Override
    public void commit() throws IOException {
        channel.close();
        if (replacement != null && deferred != null) {
            deferred.add(replacement);
            handedOver = true;
        } else if (replacement != null) {
            replacement.commit();
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException ignored) {
            // The commit has closed it already, unless the result is being discarded.
        }
        if (replacement != null && !handedOver) {
            replacement.close();
        }
    }

    private static @Nullable Path followLinks(Path path) throws IOException {
        Path file = path.toAbsolutePath();
        for (int links = 0; links < MAX_LINKS; links++) {
            Path folder = file.getParent();
            if (folder == null || !Files.isDirectory(folder)) {
                throw refusal(
                        path, "the folder " + Messages.printable(String.valueOf(folder)) + " is missing; create it");
            }
            // /dev/stdout may lead to a regular file, but one that a shell has open and may be appending to.
            if (folder.toRealPath().toString().matches("/dev/fd|/proc/.*/fd")) {
                return null;
            }
            if (!Files.isSymbolicLink(file)) {
                return file;
            }
            file = folder.resolve(Files.readSymbolicLink(file));
        }
        throw refusal(path, "its symbolic links form a loop; remove one");
    }

    private static InvalidJoinException refusal(Path path, String problem) {
        return new InvalidJoinException("cannot write " + Messages.printable(path.toString()) + ": " + problem);
    }
}
