package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.csv.internal.IoFailures;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.flow.Step;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Readers claim equal ranges of a file, and each gets the rows that end in its range.
 *
 * <p>Whether a range starts inside quotes depends on every byte before it. So a reader reads its range and skims it on
 * the guess that its first line end ends a row, all in parallel with the others. Then it takes the {@link Frontier} from
 * the range before, checks the guess, skims again if that was wrong, and passes the frontier on. All this is one call,
 * so a reader waits only for calls that are under way.
 */
final class FileSupply implements Supply {
    private static final int SPINS = 2000;

    private final FileChannel file;
    private final Faults faults;
    private final Tuning tuning;
    private final long size;
    private final long end;
    private final AtomicLong unclaimed;

    // Written under this object's lock, on which readers wait.
    private volatile Frontier frontier;
    private @Nullable RuntimeException failure;

    /** Supplies the rows that end before {@code end}, and closes the file with itself. */
    FileSupply(FileChannel file, Layout layout, Tuning tuning, long size, long end) {
        this.file = file;
        this.faults = layout.faults();
        this.tuning = tuning;
        this.size = size;
        this.end = end;
        this.frontier = layout.start();
        this.unclaimed = new AtomicLong(layout.start().offset());
    }

    @Override
    public Step next(Piece piece, Lexer lexer) {
        long from = unclaimed.getAndAdd(tuning.pieceBytes());
        if (from >= end) {
            return Step.DONE;
        }
        try {
            fill(piece, lexer, from, (int) Math.min(tuning.pieceBytes(), end - from));
            return Step.WORKED;
        } catch (ClosedChannelException closed) {
            // An interrupt of any one reader closes the channel for all.
            throw fail(IoFailures.cancellation(faults.name(), closed));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw fail(faults.readFailed(interrupted));
        } catch (IOException failed) {
            throw fail(faults.readFailed(failed));
        } catch (RuntimeException failed) {
            throw fail(failed);
        } catch (Error fatal) {
            fail(faults.readFailed(fatal));
            throw fatal;
        }
    }

    @Override
    public double progress() {
        return Math.min(1, (double) frontier.offset() / end);
    }

    @Override
    public void close() {
        FileSource.closeInput(file);
    }

    private void fill(Piece piece, Lexer lexer, long from, int bytes) throws IOException, InterruptedException {
        long range = piece.clear() + tuning.spareBytes();
        read(from, range, bytes);
        int firstLine = throughFirstLineEnd(range, bytes);
        Frontier.Stretch guess = lexer.skim(range + firstLine, bytes - firstLine, Lexer.State.CELL_START);

        Frontier before = await(from);
        Frontier middle = before.after(lexer.skim(range, firstLine, before.state()));
        Frontier after = middle.after(
                middle.state() == Lexer.State.CELL_START
                        ? guess
                        : lexer.skim(range + firstLine, bytes - firstLine, middle.state()));
        publish(after.withinLimit(faults));

        boolean last = after.offset() == size;
        if (last && file.size() != size) {
            throw faults.changed();
        }
        if (last && after.state() == Lexer.State.QUOTED && after.openBytes() > piece.capacity()) {
            // Naming the column would take a buffer for the whole rest of the file.
            throw faults.unclosedQuoteInRow(after.rowLine());
        }
        int rowBytes = (int) ((last ? size : after.rowOffset()) - before.rowOffset());
        if (rowBytes > 0) {
            piece.hold(prependOpenRow(piece, range, bytes, before), rowBytes, before.rowLine());
        }
    }

    /** Reads the part of the first row that lies before the range, and returns the row's address. */
    private long prependOpenRow(Piece piece, long range, int bytes, Frontier before) throws IOException {
        int open = before.openBytes();
        long start = range - open;
        if (open > tuning.spareBytes()) {
            start = piece.grow(open + bytes, tuning.spareBytes() + bytes, before.rowLine());
            Raw.copy(start + tuning.spareBytes(), start + open, bytes);
        }
        read(before.rowOffset(), start, open);
        return start;
    }

    private static int throughFirstLineEnd(long address, int bytes) {
        int at = 0;
        while (at < bytes - 1 && Raw.getByte(address + at) != Dialect.LF) {
            at++;
        }
        return at + 1;
    }

    private void read(long offset, long address, int bytes) throws IOException {
        ByteBuffer buffer = Raw.slice(address, bytes).asByteBuffer();
        while (buffer.hasRemaining()) {
            if (file.read(buffer, offset + buffer.position()) < 0) {
                throw faults.changed();
            }
        }
    }

    private Frontier await(long offset) throws InterruptedException {
        for (int spin = 0; spin < SPINS && frontier.offset() != offset; spin++) {
            Thread.onSpinWait();
        }
        synchronized (this) {
            while (frontier.offset() != offset) {
                if (failure != null) {
                    throw failure;
                }
                wait();
            }
            return frontier;
        }
    }

    private synchronized void publish(Frontier reached) {
        frontier = reached;
        notifyAll();
    }

    /** Releases the readers that wait for a frontier that will not come, and returns the first failure. */
    private synchronized RuntimeException fail(RuntimeException cause) {
        if (failure == null) {
            failure = cause;
        }
        notifyAll();
        return failure;
    }
}
