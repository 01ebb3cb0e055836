package dev.tenon.json.internal.read;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.tenon.io.internal.IoFailures;
import dev.tenon.io.internal.text.Lookahead;
import dev.tenon.io.internal.text.StreamPump;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import io.airlift.compress.v3.MalformedInputException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.util.function.DoubleSupplier;
import org.agrona.CloseHelper;

/** Cuts text that is read from its start into pieces. Readers take turns to add bytes to the object that is still open. */
final class StreamPieces implements Pieces {
    /** Moves up to a piece of bytes to an address, and returns their number, {@link Lookahead#END}, or 0 with the promise of a wake. */
    private interface Intake {
        int take(long address);
    }

    private final String name;
    private final int pieceBytes;
    private final Intake intake;
    private final boolean whole;
    private final DoubleSupplier progress;
    private final Runnable release;

    // Guarded by this object's lock.
    private final ObjectFramer framer = new ObjectFramer();
    private final Piece open;
    private long line = 1;
    private long handedBytes;
    private boolean ended;

    private StreamPieces(
            String name,
            int pieceBytes,
            MemoryContext memory,
            Intake intake,
            boolean whole,
            DoubleSupplier progress,
            Runnable release) {
        this.name = name;
        this.pieceBytes = pieceBytes;
        this.intake = intake;
        this.whole = whole;
        this.progress = progress;
        this.release = release;
        this.open = new Piece(name, pieceBytes, memory);
        open.firstLine = () -> line;
    }

    /** Reads on a thread of its own, so that no worker waits. It runs {@code release} when it closes. */
    static StreamPieces pumped(
            InputStream text,
            String name,
            int pieceBytes,
            ScanRequest request,
            DoubleSupplier progress,
            Runnable release) {
        Reservation ring = request.memory().reserve(pieceBytes, "reading JSON");
        StreamPump pump = new StreamPump(text, name, pieceBytes, request);
        pump.start();
        return new StreamPieces(
                name,
                pieceBytes,
                request.memory(),
                pump::take,
                true,
                progress,
                () -> CloseHelper.closeAll(pump, ring, release::run));
    }

    /** Reads text that never stalls. Unless it is the {@code whole} input, an object that it ends in is left out. */
    static StreamPieces direct(InputStream text, boolean whole, String name, int pieceBytes, MemoryContext memory) {
        byte[] transfer = new byte[pieceBytes];
        Intake intake = address -> {
            try {
                int count = text.read(transfer);
                MemorySegment.copy(transfer, 0, Raw.slice(address, pieceBytes), JAVA_BYTE, 0, Math.max(count, 0));
                return count;
            } catch (IOException | MalformedInputException failed) {
                throw IoFailures.readFailed(name, failed);
            }
        };
        return new StreamPieces(name, pieceBytes, memory, intake, whole, () -> Double.NaN, () -> {});
    }

    @Override
    public synchronized Step next(Piece piece) {
        if (ended) {
            return Step.DONE;
        }
        piece.clear();
        ByteBuilder text = open.text;
        long from = text.reserve(pieceBytes);
        int count = intake.take(from);
        if (count == 0) {
            return Step.BLOCKED;
        }
        ended = count == Lookahead.END;
        if (ended && whole && framer.lacksArrayEnd()) {
            throw new DataException(name + " ends before its array does; check that it was copied whole");
        }
        text.advance(Math.max(count, 0));
        long boundary = !ended ? framer.feed(from, from + count) : whole ? from : -1;
        if (boundary >= 0) {
            handOver(boundary, piece);
        } else if (text.size() > Piece.MAX_OBJECT_BYTES) {
            throw open.tooLong(open.start());
        }
        return Step.WORKED;
    }

    synchronized boolean sawArray() {
        return framer.sawArray();
    }

    @Override
    public synchronized double progress() {
        return ended ? 1 : progress.getAsDouble();
    }

    @Override
    public synchronized void close() {
        open.close();
        release.run();
    }

    private void handOver(long boundary, Piece piece) {
        long start = open.start();
        long rest = open.end() - boundary;
        long firstLine = line;
        piece.text.put(start, boundary - start);
        piece.number = handedBytes;
        handedBytes += boundary - start;
        piece.firstLine = () -> firstLine;
        line += Piece.lineFeeds(start, boundary);
        Raw.copy(boundary, start, rest);
        open.text.truncate(rest);
    }
}
