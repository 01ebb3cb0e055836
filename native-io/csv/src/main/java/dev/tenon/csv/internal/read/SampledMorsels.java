package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** Packs the rows of drawn blocks into morsels, and checks any guess at where they start. */
final class SampledMorsels implements MorselSource {
    private final OpenFile file;
    private final RowStarts starts;
    private final BlockPermutation permutation;
    private final ScanRequest request;
    private final int blocksPerPiece;

    /** What did not fit in a morsel: at most one span a reader, which comes back for it unless another is sooner. */
    private final Queue<Span> leftOver = new ConcurrentLinkedQueue<>();

    /** The rows of a block that are still to be read: from the one that {@code from} is in, up to {@code end}. */
    private record Span(ParsePosition from, long end, int group) {
        long bytes() {
            return end - from.rowOffset();
        }
    }

    SampledMorsels(OpenFile file, RowStarts starts, BlockPermutation permutation, ScanRequest request) {
        this.file = file;
        this.starts = starts;
        this.permutation = permutation;
        this.request = request;
        // Even a small sample gives every worker something to join.
        this.blocksPerPiece =
                Math.clamp(Math.ceilDiv(permutation.size(), request.workers()), 1, MorselOrigins.MAX_PARTS);
    }

    @Override
    public Step next(Morsel morsel, Lexer lexer) {
        Step indexing = starts.prepare(morsel, lexer, request);
        if (indexing != Step.DONE) {
            return indexing;
        }
        Span left = leftOver.poll();
        Span first = left == null ? drawSpan(morsel, lexer) : left;
        if (first == null) {
            file.checkUnchanged();
            return Step.DONE;
        }
        morsel.clear();
        if (first.bytes() > morsel.capacity()) {
            carve(first, morsel, morsel.clear(), lexer);
        } else {
            List<Span> spans = fitting(first, morsel, lexer);
            long buffer = morsel.clear();
            spans.forEach(span -> append(span, morsel, buffer, lexer));
        }
        file.checkNotRewritten();
        return Step.WORKED;
    }

    @Override
    public double progress() {
        return permutation.progress();
    }

    @Override
    public void requireLines() {
        confirm(false);
    }

    /** The file stays open for the next scan. */
    @Override
    public void close() {}

    private @Nullable Span drawSpan(Morsel morsel, Lexer lexer) {
        long position = permutation.take(1);
        if (position >= permutation.end()) {
            return null;
        }
        long block = permutation.blockAt(position);
        Span span = new Span(
                starts.of(block, morsel, lexer),
                starts.of(block + 1, morsel, lexer).offset(),
                permutation.groupAt(position));
        confirm(span.bytes() >= 0);
        return span;
    }

    /** Returns the spans that fill one morsel, from the given one on. */
    private List<Span> fitting(Span first, Morsel morsel, Lexer lexer) {
        List<Span> spans = new ArrayList<>();
        long room = morsel.capacity();
        Span span = first;
        for (int blocks = 1; span != null && span.bytes() <= room; blocks++) {
            if (span.bytes() > 0) {
                spans.add(span);
                room -= span.bytes();
            }
            // A quote that the file's last row leaves open must not run on into another block.
            span = blocks == blocksPerPiece || span.end() == file.size() ? null : drawSpan(morsel, lexer);
        }
        if (span != null) {
            leftOver.add(span);
        }
        return spans;
    }

    private void append(Span span, Morsel morsel, long buffer, Lexer lexer) {
        int bytes = (int) span.bytes();
        long address = buffer + morsel.bytes;
        file.read(span.from().rowOffset(), address, bytes);
        if (span.end() < file.size() && Raw.getByte(address + bytes - 1) != Dialect.LF) {
            throw file.layout().errors().changed();
        }
        if (starts.areGuessed() && file.layout().dialect().hasQuotes()) {
            confirm(lexer.skim(address, bytes, Lexer.State.CELL_START).exit() != Lexer.State.QUOTED);
        }
        morsel.append(buffer, bytes, span.from().rowLine(), span.group());
    }

    /** The first block starts with a row. So all do, if none ends inside quotes. */
    private void confirm(boolean holds) {
        if (!holds && starts.areGuessed()) {
            throw GuessedStarts.failed();
        }
    }

    /** Skims one buffer's worth of a span that is too long, and takes the rows that end in that. */
    private void carve(Span span, Morsel morsel, long buffer, Lexer lexer) {
        ParsePosition before = span.from();
        int bytes = (int) Math.min(morsel.capacity(), span.end() - before.offset());
        file.read(before.offset(), buffer, bytes);
        ParsePosition after = before.after(lexer.skim(buffer, bytes, before.state()))
                .withinLimit(file.layout().errors());
        boolean last = after.offset() == span.end();
        confirm(!last || after.state() != Lexer.State.QUOTED);
        int rowBytes = (int) ((last ? span.end() : after.rowOffset()) - before.rowOffset());
        if (rowBytes > 0) {
            long start = morsel.grow(rowBytes, 0, before.rowLine());
            if (before.openBytes() > 0) {
                file.read(before.rowOffset(), start, rowBytes);
            }
            morsel.append(start, rowBytes, before.rowLine(), span.group());
        }
        if (!last) {
            // Starting again at the open row spares reading the next buffer twice.
            ParsePosition rest = rowBytes > 0 ? ParsePosition.atRow(after.rowOffset(), after.rowLine()) : after;
            leftOver.add(new Span(rest, span.end(), span.group()));
        }
    }
}
