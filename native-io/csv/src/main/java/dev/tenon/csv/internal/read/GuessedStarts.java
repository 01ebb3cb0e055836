package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;

/**
 * Finds a block's first row from the bytes at its start alone, so that a sample need not wait for a pass over the file. It takes
 * them to be outside quotes, unless the first quote nearby can only close a cell.
 */
record GuessedStarts(OpenFile file, BlockGrid grid) implements RowStarts {
    private static final int WINDOW_BYTES = 1024;

    /** Rows much longer than blocks would be searched again and again. */
    private static final int MAX_SEARCHED_BYTES = 64 << 10;

    /** No user sees it, since the run starts again without guesses. */
    static DataException failed() {
        return new DataException("the rows of a CSV file cannot be found without reading it in order");
    }

    @Override
    public Step prepare(Morsel morsel, Lexer lexer, ScanRequest request) {
        morsel.clear();
        return Step.DONE;
    }

    @Override
    public ParsePosition of(long block, Morsel morsel, Lexer lexer) {
        long start = grid.start(block);
        return ParsePosition.atRow(
                start == grid.origin() || start == file.size() ? start : afterRowEnd(start - 1, morsel, lexer), 1);
    }

    @Override
    public boolean areGuessed() {
        return true;
    }

    @Override
    public void close() {}

    private long afterRowEnd(long from, Morsel morsel, Lexer lexer) {
        morsel.clear();
        // Two blocks ask for each start, and have to get the same answer whatever their buffers.
        long buffer = morsel.grow(WINDOW_BYTES, 0, 0);
        Lexer.State state = null;
        for (long offset = from; offset < file.size(); ) {
            if (offset - from > MAX_SEARCHED_BYTES) {
                throw failed();
            }
            int bytes = (int) Math.min(WINDOW_BYTES, file.size() - offset);
            file.read(offset, buffer, bytes);
            // What leading quotes mean depends on the bytes before them, and they end no row.
            int skipped = state == null ? quotesAt(buffer, 0, bytes) : 0;
            if (skipped < bytes) {
                ParsePosition.Summary summary = state != null
                        ? lexer.skim(buffer, bytes, state)
                        : skimByGuess(buffer + skipped, bytes - skipped, lexer);
                if (summary.firstRowBytes() > 0) {
                    return offset + skipped + summary.firstRowBytes();
                }
                state = summary.exit();
            }
            offset += bytes;
        }
        return file.size();
    }

    private ParsePosition.Summary skimByGuess(long address, int bytes, Lexer lexer) {
        return lexer.skim(address, bytes, startsQuoted(address, bytes) ? Lexer.State.QUOTED : Lexer.State.TEXT);
    }

    /** An even run of quotes leaves the state as it was. An odd one closes a cell if it follows text and ends the cell. */
    private boolean startsQuoted(long address, int bytes) {
        for (int at = 1; at < bytes; at++) {
            int quotes = quotesAt(address, at, bytes);
            if (quotes % 2 == 1) {
                return at + quotes < bytes
                        && !endsCell(Raw.getByte(address + at - 1))
                        && endsCell(Raw.getByte(address + at + quotes));
            }
            at += quotes;
        }
        return false;
    }

    private int quotesAt(long address, int from, int bytes) {
        Dialect dialect = file.layout().dialect();
        int at = from;
        while (at < bytes && Raw.getByte(address + at) == dialect.quote() && dialect.hasQuotes()) {
            at++;
        }
        return at - from;
    }

    private boolean endsCell(byte character) {
        return character == file.layout().dialect().separator() || character == Dialect.LF || character == Dialect.CR;
    }
}
