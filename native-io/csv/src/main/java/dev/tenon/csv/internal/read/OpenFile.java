package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.io.IoFailures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;

/** A file in use, with the layout and the size that it had when it was opened. Thread-safe. */
record OpenFile(FileChannel channel, Layout layout, long size) implements AutoCloseable {
    void read(long offset, long address, int bytes) {
        ByteBuffer buffer = Raw.slice(address, bytes).asByteBuffer();
        try {
            while (buffer.hasRemaining()) {
                if (channel.read(buffer, offset + buffer.position()) < 0) {
                    throw layout.faults().changed();
                }
            }
        } catch (IOException failed) {
            throw explained(failed);
        }
    }

    void checkSize() {
        try {
            if (channel.size() != size) {
                throw layout.faults().changed();
            }
        } catch (IOException failed) {
            throw explained(failed);
        }
    }

    /** Checks the frontier at the file's end. A quote that is open there is left to the tokenizer if its row fits. */
    void checkEnd(Frontier end, Piece piece) {
        checkSize();
        if (end.state() == Lexer.State.QUOTED && end.openBytes() > piece.capacity()) {
            // Naming the column would take a buffer for the whole rest of the file.
            throw layout.faults().unclosedQuoteInRow(end.rowLine());
        }
    }

    @Override
    public void close() {
        FileSource.closeInput(channel);
    }

    private RuntimeException explained(IOException failed) {
        // An interrupt of any one reader closes the channel for all.
        return failed instanceof ClosedChannelException
                ? IoFailures.cancellation(layout.faults().name(), failed)
                : layout.faults().readFailed(failed);
    }
}
