package dev.tenon.csv.internal.read;

import static dev.tenon.csv.internal.Dialect.CR;
import static dev.tenon.csv.internal.Dialect.LF;
import static dev.tenon.csv.internal.read.Lookahead.END;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.DataException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Parses the start of an input a byte at a time, on the heap: before any join, there is neither a workspace nor a known
 * number of columns. It refuses what is plainly not CSV.
 */
final class FirstRows {
    static final int MAX_BYTES = 16 << 20;
    static final int MAX_COLUMNS = 100_000;

    private static final int UTF_8_MARK = 0xEFBBBF;

    private final Lookahead input;
    private final Dialect dialect;
    private final Faults faults;
    private final ByteArrayOutputStream cell = new ByteArrayOutputStream();
    private int offset;
    private long line = 1;
    private long rowLine = 1;
    private boolean sawControl;
    private boolean sawMalformed;

    FirstRows(Lookahead input, Dialect dialect, Faults faults) throws IOException {
        this.input = input;
        this.dialect = dialect;
        this.faults = faults;
        if (startsWith(UTF_8_MARK, 3)) {
            offset = 3;
        } else if (startsWith(0xFFFE, 2) || startsWith(0xFEFF, 2)) {
            throw faults.utf16();
        }
    }

    /** Returns the place after what has been parsed. */
    Frontier frontier() {
        return Frontier.atRow(offset, line);
    }

    /** Returns the cells of the next row that is not blank, or none at the end. */
    List<String> next() throws IOException {
        while (atLineEnd()) {
            if (!takeLineEnd()) {
                return List.of();
            }
        }
        rowLine = line;
        List<String> cells = new ArrayList<>();
        cells.add(nextCell(0));
        while (!atLineEnd()) {
            if (cells.size() == MAX_COLUMNS) {
                throw faults.tooManyColumns(line, MAX_COLUMNS);
            }
            take();
            cells.add(nextCell(cells.size()));
        }
        takeLineEnd();
        return cells;
    }

    private String nextCell(int column) throws IOException {
        long firstLine = line;
        cell.reset();
        boolean quoted = input.peek(offset) == dialect.quote();
        if (quoted) {
            takeQuoted(column);
        }
        while (input.peek(offset) != dialect.separator() && !atLineEnd()) {
            if (input.peek(offset) == CR) {
                throw unlessBinary(faults.bareCarriageReturn(line, Faults.column(column)));
            }
            if (quoted) {
                throw unlessBinary(faults.textAfterQuote(firstLine, Faults.column(column), line));
            }
            cell.write(take());
        }
        return decodeCell();
    }

    private void takeQuoted(int column) throws IOException {
        long firstLine = line;
        take();
        while (true) {
            if (input.peek(offset) == END) {
                throw unlessBinary(faults.unclosedQuote(firstLine, Faults.column(column)));
            }
            int next = take();
            if (next == dialect.quote()) {
                if (input.peek(offset) != dialect.quote()) {
                    return;
                }
                take();
            }
            cell.write(next);
        }
    }

    /** Latin-1 text is malformed too, and some text has control characters. Only binary data has both. */
    private String decodeCell() {
        String text = cell.toString(UTF_8);
        sawMalformed |= text.indexOf('\uFFFD') >= 0;
        if (sawControl && sawMalformed) {
            throw faults.binary();
        }
        return text;
    }

    private DataException unlessBinary(DataException fault) {
        decodeCell();
        return fault;
    }

    private boolean atLineEnd() throws IOException {
        int next = input.peek(input.peek(offset) == CR ? offset + 1 : offset);
        return next == LF || next == END;
    }

    /** Returns false at the end of the input. */
    private boolean takeLineEnd() throws IOException {
        while (input.peek(offset) != END) {
            if (take() == LF) {
                return true;
            }
        }
        return false;
    }

    private int take() throws IOException {
        int next = input.peek(offset);
        if (next == 0) {
            boolean alternates = offset < 2 && input.peek(offset + 1) > 0 && input.peek(offset + 2) == 0;
            throw alternates ? faults.utf16() : faults.binary();
        }
        if (++offset > MAX_BYTES) {
            throw faults.rowTooLong(rowLine, MAX_BYTES);
        }
        sawControl |= next < '\t' || (next > CR && next < ' ');
        line += next == LF ? 1 : 0;
        return next;
    }

    private boolean startsWith(int mark, int length) throws IOException {
        for (int i = 0; i < length; i++) {
            if (input.peek(i) != ((mark >>> (Byte.SIZE * (length - 1 - i))) & 0xFF)) {
                return false;
            }
        }
        return true;
    }
}
