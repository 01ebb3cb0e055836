package dev.tenon.engine.internal.stored;

import dev.tenon.engine.internal.rows.PageReader;
import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.CloseHelper;

/** Reads a prepared table as a plain one: its pages, which workers take from a shared counter, and then its rows without a key. */
final class PreparedScan implements Scan {
    /** More than the rows of any page. */
    private static final int PAGE_BITS = 12;

    private final PreparedRows rows;
    private final Scan keyless;
    private final Reservation borrowed;
    private final ScanRequest request;
    private final int[] places;
    private final AtomicLong nextPage = new AtomicLong();

    PreparedScan(PreparedRows rows, Scannable keyless, Lifetime lifetime, ScanRequest request) {
        Reservation held = request.memory().borrow(lifetime);
        if (held == null) {
            throw PreparedSource.closed();
        }
        this.borrowed = held;
        this.rows = rows;
        this.keyless = keyless.open(request);
        this.request = request;
        this.places = request.columns().stream().mapToInt(rows::placeOf).toArray();
    }

    @Override
    public Reader reader(int worker) {
        request.memory().reserve((long) Long.BYTES * request.chunkRows(), "the rows in flight");
        return new Reader() {
            private final PageReader pages = new PageReader(rows.layout(), request.bufferBytes());
            private final long[] addresses = new long[request.chunkRows()];
            private final Reader rest = keyless.reader(worker);
            private long page = -1;

            @Override
            public Step read(Chunk into) {
                into.size = pages.next(addresses);
                if (into.size == 0
                        && page < rows.pages().length
                        && (page = nextPage.getAndIncrement()) < rows.pages().length) {
                    pages.only(rows.pages()[(int) page]);
                    into.size = pages.next(addresses);
                }
                if (into.size == 0) {
                    return rest.read(into);
                }
                for (int column = 0; column < places.length; column++) {
                    rows.read(places[column], addresses, into.size, into.vectors[column]);
                }
                return Step.WORKED;
            }

            @Override
            public String locate(int row) {
                return "a row of a prepared table";
            }

            @Override
            public long morsel() {
                return page < rows.pages().length
                        ? page << PAGE_BITS
                        : ((long) rows.pages().length << PAGE_BITS) + rest.morsel();
            }
        };
    }

    @Override
    public double progress() {
        return Math.min(1, (double) nextPage.get() / (rows.pages().length + 1));
    }

    @Override
    public void close() {
        CloseHelper.closeAll(keyless, borrowed);
    }
}
