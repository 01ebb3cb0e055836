package dev.tenon.csv.internal.read;

import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Each reader takes a morsel from the {@link MorselSource} and turns it into chunks.
 *
 * <p>A malformed row is not reported at once, because a reader that holds an earlier morsel may yet find one before it,
 * perhaps its cause. No more morsels are handed out, and the last reader to finish throws the earliest fault.
 */
final class CsvScan implements Scan {
    private final Layout layout;
    private final MorselSource morsels;
    private final BufferSizes bufferSizes;
    private final ScanRequest request;
    private final Encoding encoding;

    /** One warning of merged rows is enough, and a caller who named the quote needs none. */
    private final AtomicBoolean seeksMergedRows;

    // Guarded by this object's lock.
    private final List<PieceReader> readers = new ArrayList<>();
    private int piecesInHand;
    private @Nullable DataException fault;
    private long faultyPieceLine = Long.MAX_VALUE;

    CsvScan(Layout layout, MorselSource morsels, BufferSizes bufferSizes, ScanRequest request) {
        this.layout = layout;
        this.morsels = morsels;
        this.bufferSizes = bufferSizes;
        this.request = request;
        this.encoding = new Encoding(layout.encoding(), layout.errors());
        this.seeksMergedRows = new AtomicBoolean(!layout.quoteStated());
    }

    @Override
    public synchronized Reader reader(int worker) {
        PieceReader reader = new PieceReader();
        readers.add(reader);
        return reader;
    }

    @Override
    public double progress() {
        return morsels.progress();
    }

    @Override
    public synchronized void close() {
        morsels.close();
        readers.forEach(PieceReader::close);
    }

    private synchronized boolean tryEnter() {
        throwIfLast();
        if (fault == null) {
            piecesInHand++;
        }
        return fault == null;
    }

    private synchronized void leave() {
        piecesInHand--;
        throwIfLast();
    }

    private void throwIfLast() {
        if (fault != null && piecesInHand == 0) {
            throw fault;
        }
    }

    private synchronized void note(DataException found, long pieceLine) {
        if (pieceLine < faultyPieceLine) {
            fault = found;
            faultyPieceLine = pieceLine;
        }
    }

    private final class PieceReader implements LazyReader {
        private final Reservation charge = request.memory()
                .reserve(
                        Tokenizer.heapBytes(layout, bufferSizes)
                                + MorselOrigins.HEAP_BYTES
                                + (long) Integer.BYTES * request.chunkRows(),
                        "reading CSV");
        private final int[] columns =
                request.columns().stream().mapToInt(Integer::intValue).toArray();
        private final int[] rowOffsets = new int[request.chunkRows()];
        private final Morsel morsel = new Morsel(request.memory(), bufferSizes, layout.errors());
        private final Lexer lexer = new Lexer(layout.dialect(), bufferSizes);
        private final Tokenizer tokenizer = new Tokenizer(layout, morsel, lexer);
        private final CellLoader cells = new CellLoader(layout, morsel, lexer, tokenizer);
        private final MergedRows mergedRows = new MergedRows(layout, morsel, lexer, tokenizer);
        private final ScratchBuffer[] transcoded = Stream.generate(
                        () -> new ScratchBuffer(request.memory(), "reading CSV"))
                .limit(columns.length)
                .toArray(ScratchBuffer[]::new);
        private boolean inPiece;
        private boolean judged;
        private boolean windows;

        @Override
        public Step read(Chunk into) {
            Step step = advance(into);
            for (int place = 0; into.size > 0 && place < columns.length; place++) {
                load(place, null, into.size, into.vectors[place]);
            }
            return step;
        }

        /** Removes quotes, converts the encoding and finds the nulls, which is the work that a dropped row is spared. */
        @Override
        public void load(int place, int @Nullable [] rows, int count, Vector into) {
            if (rows != null) {
                into.gather(into, rows, count);
            }
            if (columns[place] != ScanRequest.SAMPLE_GROUP) {
                cells.finish(columns[place], into, count, windows ? transcoded[place] : null);
            }
        }

        /** Points the vectors at the raw text of the cells, since the tokenizer forgets where they are as it moves on. */
        @Override
        public Step advance(Chunk into) {
            into.size = 0;
            if (inPiece) {
                fill(into);
            }
            if (into.size > 0) {
                return Step.WORKED;
            }
            Step step = takePiece();
            if (step == Step.WORKED) {
                fill(into);
            } else if (step == Step.DONE) {
                morsel.close();
            }
            return step;
        }

        @Override
        public String locate(int row) {
            return layout.errors().at(morsel.lineAt(rowOffsets[row]));
        }

        @Override
        public long morsel() {
            return morsel.origins.line(0);
        }

        void close() {
            morsel.close();
            charge.close();
            CloseHelper.closeAll(transcoded);
        }

        private Step takePiece() {
            if (!tryEnter()) {
                return Step.DONE;
            }
            Step step = morsels.next(morsel, lexer);
            inPiece = step == Step.WORKED;
            if (inPiece) {
                tokenizer.reset();
                judged = false;
            } else {
                leave();
            }
            return step;
        }

        private void fill(Chunk into) {
            int capacity = Math.min(into.capacity, rowOffsets.length);
            int size = 0;
            try {
                if (!judged) {
                    judged = true;
                    windows = encoding.isWindows(morsel);
                }
                while (inPiece && size < capacity) {
                    int found = tokenizer.nextRows(capacity - size);
                    warnOfMergedRows(found);
                    append(into, size, found);
                    size += found;
                    inPiece = found > 0;
                }
            } catch (DataException malformed) {
                note(malformed, morsel.lineAt(0));
                inPiece = false;
            }
            if (!inPiece) {
                leave();
            }
            for (int i = 0; i < columns.length; i++) {
                if (columns[i] == ScanRequest.SAMPLE_GROUP) {
                    morsel.origins.fillGroups(rowOffsets, size, into.vectors[i]);
                }
            }
            into.size = size;
        }

        private void warnOfMergedRows(int rows) {
            int cell = seeksMergedRows.get() ? mergedRows.find(rows) : MergedRows.NONE;
            if (cell != MergedRows.NONE && seeksMergedRows.getAndSet(false)) {
                morsels.requireLines();
                request.warnings()
                        .accept(layout.errors()
                                .mergedRows(
                                        morsel.lineAt(tokenizer.bounds[cell] + 1),
                                        morsel.lineAt(tokenizer.bounds[cell + 1])));
            }
        }

        private void append(Chunk into, int from, int rows) {
            int stride = tokenizer.stride;
            for (int row = 0; row < rows; row++) {
                rowOffsets[from + row] = tokenizer.bounds[tokenizer.firstCell + row * stride] + 1;
            }
            for (int i = 0; i < columns.length; i++) {
                if (columns[i] != ScanRequest.SAMPLE_GROUP) {
                    cells.fill(columns[i], into.vectors[i], from, from + rows);
                }
            }
        }
    }
}
