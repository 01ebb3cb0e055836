package dev.tenon.csv.internal.read;

import static dev.tenon.csv.internal.Dialect.CR;
import static dev.tenon.csv.internal.Dialect.LF;

import dev.tenon.csv.internal.Dialect;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Text whose lines end in CR, or in anything, with LF for each line end outside quotes. */
final class LineFeeds extends Refill {
    private final InputStream source;
    private final String separators;
    private final byte[] bytes = new byte[STEP_BYTES];
    private Lexer.State state = Lexer.State.CELL_START;
    private boolean afterReturn;

    LineFeeds(InputStream source, String separators) {

        this.source = source;
        this.separators = separators;
    }

    /** Tells whether the first line ends in CR alone. It waits for no more than the byte after that line. */
    static boolean areNeeded(Lookahead input, int start, String separators) throws IOException {
        Lexer.State state = Lexer.State.CELL_START;
        for (int at = start; at < FirstRows.MAX_BYTES && input.peek(at) > 0; at++) {
            int next = input.peek(at);
            if (state != Lexer.State.QUOTED && (next == CR || next == LF)) {
                return next == CR && input.peek(at + 1) != LF && input.peek(at + 1) != Lookahead.END;
            }
            state = after(state, next, separators);
        }
        return false;
    }

    @Override
    @Nullable
    ByteBuffer next() throws IOException {
        int count = source.read(bytes);
        int kept = 0;
        for (int at = 0; at < count; at++) {
            byte next = bytes[at];
            boolean secondHalf = afterReturn && next == LF;
            afterReturn = next == CR && state != Lexer.State.QUOTED;
            state = after(state, next, separators);
            if (!secondHalf) {
                bytes[kept++] = afterReturn ? LF : next;
            }
        }
        return count < 0 ? null : ByteBuffer.wrap(bytes, 0, kept);
    }

    private static Lexer.State after(Lexer.State state, int next, String separators) {
        if (next == Dialect.STANDARD.quote() && state != Lexer.State.TEXT) {
            return state == Lexer.State.QUOTED ? Lexer.State.CLOSING_QUOTE : Lexer.State.QUOTED;
        }
        if (state == Lexer.State.QUOTED) {
            return state;
        }
        return next == CR || next == LF || separators.indexOf(next) >= 0 ? Lexer.State.CELL_START : Lexer.State.TEXT;
    }
}
