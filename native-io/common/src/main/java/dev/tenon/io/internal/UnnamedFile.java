package dev.tenon.io.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.internal.platform.Libc;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file that has no name until it is given one, so that not even a kill can leave it half written. Linux only. */
public final class UnnamedFile implements AutoCloseable {
    /** O_TMPFILE, O_CLOEXEC and O_RDWR. The first includes O_DIRECTORY, which differs between the architectures. */
    private static final int FLAGS =
            0x400000 | ("amd64".equals(System.getProperty("os.arch")) ? 0x10000 : 0x4000) | 0x80000 | 0x2;

    private static final int READ_WRITE_FOR_ALL = 0x1B6;
    private static final int AT_FDCWD = -100;
    private static final int AT_SYMLINK_FOLLOW = 0x400;

    private static final int SYNC_FILE_RANGE_WRITE = 2;

    private final int descriptor;

    private UnnamedFile(int descriptor) {
        this.descriptor = descriptor;
    }

    /** Creates one with the permissions of any new file, or returns null where the system or the folder does not allow it. */
    public static @Nullable UnnamedFile in(Path folder) {
        if (!Libc.AVAILABLE
                || !folder.getFileSystem().equals(FileSystems.getDefault())
                || !Files.isDirectory(Path.of("/proc/self/fd"))) {
            return null;
        }
        try (Arena arena = Arena.ofConfined()) {
            int descriptor = (int) Libc.call("open", name(folder, arena), FLAGS, READ_WRITE_FOR_ALL, 0, 0);
            return descriptor < 0 ? null : new UnnamedFile(descriptor);
        }
    }

    /** Returns the path by which this process can open it. */
    public Path path() {
        return Path.of("/proc/self/fd/" + descriptor);
    }

    /** Has the kernel start writing what it holds so far to disk. Only advice. */
    public void startWriteback() {
        Libc.call("sync_file_range", descriptor, 0, 0, SYNC_FILE_RANGE_WRITE, 0);
    }

    /** Gives it a name that is not taken, in its folder. */
    public void link(Path name) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            if ((int) Libc.call("linkat", AT_FDCWD, name(path(), arena), AT_FDCWD, name(name, arena), AT_SYMLINK_FOLLOW)
                    < 0) {
                // A copy either works without links, or fails with the reason.
                Files.copy(path(), name);
            }
        }
    }

    /** Call it once. */
    @Override
    public void close() {
        Libc.call("close", descriptor, 0, 0, 0, 0);
    }

    private static long name(Path path, Arena arena) {
        Charset charset = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"), UTF_8);
        return arena.allocateFrom(JAVA_BYTE, (path.toAbsolutePath() + "\0").getBytes(charset))
                .address();
    }
}
