package dev.tenon.memory.internal.io;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Words;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.agrona.CloseHelper;

/** A file that is open for reading. Thread-safe. */
public record InputFile(String name, FileChannel channel) implements AutoCloseable {
    public static InputFile open(Path path) {
        String name = Words.printable(path.toString());
        if (Files.isDirectory(path)) {
            throw refusal(name, "it is a folder");
        }
        try {
            return new InputFile(name, FileChannel.open(path));
        } catch (IOException failed) {
            throw refusal(name, IoFailures.reason(failed));
        }
    }

    /** Opens a file for a new owner, and closes it if none comes about. */
    public static <T> T handOver(Path path, Function<InputFile, T> newOwner) {
        InputFile file = open(path);
        try {
            return newOwner.apply(file);
        } catch (RuntimeException | Error failed) {
            file.close();
            throw failed;
        }
    }

    public long size() {
        try {
            return channel.size();
        } catch (IOException failed) {
            throw IoFailures.readFailed(name, failed);
        }
    }

    /** Returns how far reads without an offset have come, as a share of the file. */
    public double shareRead() {
        try {
            return Math.min(1, (double) channel.position() / (double) channel.size());
        } catch (IOException closed) {
            return 1;
        }
    }

    public void read(long offset, long address, int bytes) {
        read(offset, Raw.slice(address, bytes).asByteBuffer());
    }

    /** Fills a cleared buffer with bytes that the file is known to have had, and returns it flipped. */
    public ByteBuffer read(long offset, ByteBuffer buffer) {
        try {
            while (buffer.hasRemaining()) {
                if (channel.read(buffer, offset + buffer.position()) < 0) {
                    throw IoFailures.changed(name);
                }
            }
            return buffer.flip();
        } catch (ClosedChannelException closed) {
            // An interrupt of any one reader closes the channel for all.
            throw IoFailures.cancellation(name, closed);
        } catch (IOException failed) {
            throw IoFailures.readFailed(name, failed);
        }
    }

    @Override
    public void close() {
        CloseHelper.quietClose(channel);
    }

    private static InvalidJoinException refusal(String name, String reason) {
        return new InvalidJoinException("cannot read " + name + ": " + reason + "; give the path of a readable file");
    }
}
