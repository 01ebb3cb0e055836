package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.read.ParsePosition.Summary;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Scans a whole file for its row ends alone ("skims" it) to fill its {@link BlockIndex}. Nothing less is exact: a
 * quoted cell may hold what looks like any number of rows. Thread-safe.
 *
 * <p>A step does one of two things, and waits for no other. It <em>guesses</em>: skims the next range as if its first
 * line end ended a row. Or it <em>settles</em> the guess that the {@link ParsePosition} has reached: skims that first
 * line, and the rest again only if the guess was wrong. Guesses run in parallel, and are settled one at a time.
 */
final class BlockIndexer implements RowStarts {
    private static final int GUESSES_PER_WORKER = 4;

    private final OpenFile file;
    private final BlockIndex index;

    /** Publishes the index. */
    private volatile boolean complete;

    // Guarded by this object's lock. Whoever takes the guess at the parse position owns the index until it moves that
    // on.
    private final Map<Long, Guess> guessesByOffset = new HashMap<>();
    private ParsePosition parsePosition;
    private long unclaimed;
    private boolean wakeWanted;
    private @Nullable RuntimeException failure;

    private record Guess(int firstLineBytes, int restBytes, List<Summary> rest) {}

    BlockIndexer(OpenFile file, BlockIndex index) {
        this.file = file;
        this.index = index;
        this.parsePosition = file.layout().start();
        this.unclaimed = parsePosition.offset();
        index.add(parsePosition.offset(), parsePosition.line());
        this.complete = unclaimed == file.size();
    }

    @Override
    public ParsePosition of(long block, Morsel morsel, Lexer lexer) {
        return ParsePosition.atRow(index.offset(block), index.line(block));
    }

    @Override
    public boolean areGuessed() {
        return false;
    }

    @Override
    public void close() {
        index.close();
    }

    @Override
    public Step prepare(Morsel morsel, Lexer lexer, ScanRequest request) {
        if (complete) {
            return Step.DONE;
        }
        try {
            morsel.clear();
            Runnable work = claim(morsel, lexer, request.workers());
            if (work == null) {
                return complete ? Step.DONE : Step.BLOCKED;
            }
            work.run();
        } catch (RuntimeException failed) {
            fail(failed);
            request.wake().run();
            throw failed;
        }
        if (takeWakeWanted()) {
            request.wake().run();
        }
        return Step.WORKED;
    }

    private synchronized @Nullable Runnable claim(Morsel morsel, Lexer lexer, int workers) {
        if (failure != null) {
            throw failure;
        }
        ParsePosition before = parsePosition;
        Guess reached = guessesByOffset.remove(before.offset());
        if (reached != null) {
            return () -> moveTo(settle(reached, before, morsel, lexer));
        }
        long from = unclaimed;
        if (from == file.size() || guessesByOffset.size() >= GUESSES_PER_WORKER * workers) {
            wakeWanted = true;
            return null;
        }
        int bytes = (int) Math.min(morsel.capacity(), file.size() - from);
        unclaimed += bytes;
        return () -> offer(from, guess(from, bytes, morsel.clear(), lexer));
    }

    private Guess guess(long from, int bytes, long buffer, Lexer lexer) {
        file.read(from, buffer, bytes);
        int firstLine = Lexer.throughFirstLineEnd(buffer, bytes);
        int rest = bytes - firstLine;
        return new Guess(
                firstLine, rest, skim(from + firstLine, buffer + firstLine, rest, Lexer.State.CELL_START, lexer));
    }

    private ParsePosition settle(Guess guess, ParsePosition before, Morsel morsel, Lexer lexer) {
        ParsePosition middle = enter(before, readAndSkim(before, guess.firstLineBytes(), morsel, lexer));
        ParsePosition after = enter(
                middle,
                middle.state() == Lexer.State.CELL_START
                        ? guess.rest()
                        : readAndSkim(middle, guess.restBytes(), morsel, lexer));
        if (after.offset() == file.size()) {
            file.checkEnd(after, morsel);
            index.add(after.offset(), after.line());
        }
        return after;
    }

    private List<Summary> readAndSkim(ParsePosition from, int bytes, Morsel morsel, Lexer lexer) {
        long buffer = morsel.clear();
        file.read(from.offset(), buffer, bytes);
        return skim(from.offset(), buffer, bytes, from.state(), lexer);
    }

    /** Begins a new summary one byte before each block, so that its first row end is where that block's first row starts. */
    private List<Summary> skim(long offset, long address, int bytes, Lexer.State entry, Lexer lexer) {
        List<Summary> summaries = new ArrayList<>();
        Lexer.State state = entry;
        for (int at = 0; at < bytes; ) {
            long next = offset + at + 1;
            int length = Math.clamp(index.grid.startAfter(next) - next, 1, bytes - at);
            Summary summary = lexer.skim(address + at, length, state);
            summaries.add(summary);
            state = summary.exit();
            at += length;
        }
        return summaries;
    }

    /** Enters the summaries' first rows in the index, and returns the parse position after them. */
    private ParsePosition enter(ParsePosition before, List<Summary> summaries) {
        ParsePosition reached = before;
        for (Summary summary : summaries) {
            if (summary.firstRowBytes() > 0) {
                index.add(reached.offset() + summary.firstRowBytes(), reached.line() + summary.firstRowLines());
            }
            reached = reached.after(summary);
        }
        return reached.withinLimit(file.layout().errors());
    }

    private synchronized void offer(long from, Guess guess) {
        guessesByOffset.put(from, guess);
    }

    private synchronized void moveTo(ParsePosition reached) {
        parsePosition = reached;
        complete = reached.offset() == file.size();
    }

    private synchronized void fail(RuntimeException cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    private synchronized boolean takeWakeWanted() {
        boolean wanted = wakeWanted;
        wakeWanted = false;
        return wanted;
    }
}
