package dev.tenon.spill.internal;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** The three system calls of spilling, where tests can make them fail. */
public interface Disk {
    Disk REAL = new Disk() {};

    /** Creates a file that only its owner could open, and that on Unix loses its name at once: no kill leaves it behind. */
    default FileChannel create(Path file) throws IOException {
        Set<StandardOpenOption> options = Set.of(
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.SPARSE,
                StandardOpenOption.DELETE_ON_CLOSE);
        return file.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? FileChannel.open(
                        file,
                        options,
                        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
                : FileChannel.open(file, options);
    }

    /** Writing takes the disk space, so a full disk is an exception here and never a fault in a mapping. */
    default void write(FileChannel file, ByteBuffer bytes, long position) throws IOException {
        while (bytes.hasRemaining()) {
            file.write(bytes, position + bytes.position());
        }
    }

    default MemorySegment map(FileChannel file, long position, long bytes, Arena arena) throws IOException {
        return file.map(FileChannel.MapMode.READ_ONLY, position, bytes, arena);
    }
}
