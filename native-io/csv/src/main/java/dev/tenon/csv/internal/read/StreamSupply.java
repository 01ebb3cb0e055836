package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Reservation;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Step;
import java.io.Closeable;

/**
 * Readers take turns to append what a {@link Receiver} has to the row that is still open. The one that finds a row end
 * takes the whole buffer, and leaves its own with the start of the next row.
 */
final class StreamSupply implements Supply {
    private final Faults faults;
    private final int pieceBytes;
    private final Closeable owned;
    private final Reservation ringCharge;
    private final Receiver receiver;
    private volatile boolean ended;

    // Guarded by this object's lock.
    private final Piece gathered;
    private Frontier frontier;

    StreamSupply(Lookahead input, Closeable owned, Layout layout, Tuning tuning, ScanRequest request) {
        this.faults = layout.faults();
        this.pieceBytes = tuning.pieceBytes();
        this.owned = owned;
        this.frontier = layout.start();
        this.gathered = new Piece(request.workspace(), tuning, faults);
        this.ringCharge = request.workspace().reserve(pieceBytes, "reading CSV");
        this.receiver = new Receiver(input, faults, pieceBytes, request.wake());
        receiver.start();
    }

    @Override
    public synchronized Step next(Piece piece, Lexer lexer) {
        if (ended) {
            return Step.DONE;
        }
        piece.clear();
        Frontier before = frontier.withinLimit(faults);
        int open = before.openBytes();
        int needed = open + pieceBytes;
        // A long row grows by half, so that it is copied a bounded number of times.
        long start = gathered.grow(needed > gathered.capacity() ? needed + open / 2 : needed, open, before.rowLine());
        int count = receiver.take(start + open);
        if (count == 0) {
            return Step.BLOCKED;
        }
        if (count == Lookahead.END) {
            ended = true;
            piece.swapBuffers(gathered);
            piece.hold(start, open, before.rowLine());
            gathered.close();
            return Step.WORKED;
        }
        frontier = before.after(lexer.skim(start + open, count, before.state()));
        int rowBytes = (int) (frontier.rowOffset() - before.rowOffset());
        if (rowBytes > 0) {
            Raw.copy(start + rowBytes, piece.clear(), frontier.openBytes());
            piece.swapBuffers(gathered);
            piece.hold(start, rowBytes, before.rowLine());
        }
        return Step.WORKED;
    }

    @Override
    public double progress() {
        return ended ? 1 : Double.NaN;
    }

    @Override
    public synchronized void close() {
        receiver.close();
        ringCharge.close();
        gathered.close();
        FileSource.closeInput(owned);
    }
}
