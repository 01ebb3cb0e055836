package dev.tenon.csv.internal.read;

import dev.tenon.io.internal.text.Lookahead;
import dev.tenon.io.internal.text.StreamPump;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;

/**
 * Readers take turns to append what a {@link StreamPump} has to the row that is still open. The one that finds a row end
 * takes the whole buffer, and leaves its own with the start of the next row.
 */
final class StreamMorsels implements MorselSource {
    private final CsvErrors errors;
    private final int pieceBytes;
    private final StreamSource.Pass pass;
    private final Reservation ringCharge;
    private final StreamPump receiver;
    private volatile boolean ended;

    // Guarded by this object's lock.
    private final Morsel gathered;
    private ParsePosition parsePosition;

    StreamMorsels(StreamSource.Pass pass, BufferSizes bufferSizes, ScanRequest request) {
        Layout layout = pass.sniffed().layout();

        this.errors = layout.errors();
        this.pieceBytes = bufferSizes.pieceBytes();
        this.pass = pass;
        this.parsePosition = layout.start();
        this.gathered = new Morsel(request.memory(), bufferSizes, errors);
        this.ringCharge = request.memory().reserve(pieceBytes, "reading CSV");
        this.receiver = new StreamPump(pass.sniffed().rows(), errors.name(), pieceBytes, request);
        receiver.start();
    }

    @Override
    public synchronized Step next(Morsel morsel, Lexer lexer) {
        if (ended) {
            return Step.DONE;
        }
        morsel.clear();
        ParsePosition before = parsePosition.withinLimit(errors);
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
            morsel.swapBuffers(gathered);
            morsel.hold(start, open, before.rowLine());
            gathered.close();
            return Step.WORKED;
        }
        parsePosition = before.after(lexer.skim(start + open, count, before.state()));
        int rowBytes = (int) (parsePosition.rowOffset() - before.rowOffset());
        if (rowBytes > 0) {
            Raw.copy(start + rowBytes, morsel.clear(), parsePosition.openBytes());
            morsel.swapBuffers(gathered);
            morsel.hold(start, rowBytes, before.rowLine());
        }
        return Step.WORKED;
    }

    @Override
    public double progress() {
        return ended ? 1 : pass.progress().getAsDouble();
    }

    @Override
    public synchronized void close() {
        receiver.close();
        ringCharge.close();
        gathered.close();
        pass.close().run();
    }
}
