package dev.tenon.json.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.Step;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a file of one object to a line into equal blocks. A line belongs to the block that it starts in. No string holds a line
 * break, so any block can be read without those before it.
 */
final class FilePieces implements Pieces {
    private static final int FIRST_OVERRUN_BYTES = 2 << 10;
    private static final int COUNTING_BYTES = 64 << 10;

    /** The bytes from {@code start} up to {@code end}, in {@code count} blocks. The last line may go on to the file's end. */
    record Grid(long start, long end, long count) {
        static Grid of(long start, long end, long blockBytes) {
            return new Grid(start, end, Math.ceilDiv(end - start, blockBytes));
        }

        long startOf(long block) {
            return start + BlockPermutation.startOf(block, count, end - start);
        }
    }

    private final InputFile file;
    private final long size;
    private final Grid grid;
    private final @Nullable BlockPermutation drawn;
    private final Runnable release;
    private final AtomicLong nextBlock = new AtomicLong();

    /** Gives the drawn blocks, or else all in order. It runs {@code release} when it closes. */
    FilePieces(InputFile file, Grid grid, @Nullable BlockPermutation drawn, Runnable release) {
        this.file = file;
        this.size = file.size();
        this.grid = grid;
        this.drawn = drawn;
        this.release = release;
    }

    @Override
    public Step next(Piece piece) {
        long position = drawn == null ? nextBlock.getAndIncrement() : drawn.take(1);
        if (position >= (drawn == null ? grid.count : drawn.end())) {
            file.requireUnchanged();
            return Step.DONE;
        }
        load(drawn == null ? position : drawn.blockAt(position), piece);
        piece.sampleGroup = drawn == null ? 0 : drawn.groupAt(position);
        return Step.WORKED;
    }

    void load(long block, Piece piece) {
        long from = grid.startOf(block);
        long to = grid.startOf(block + 1);
        // The byte before the block tells whether a line starts with it.
        long offset = from == grid.start ? from : from - 1;
        ByteBuilder text = piece.text;
        piece.clear();
        piece.number = from;
        if (from == to) {
            return;
        }
        append(text, offset, to - offset + FIRST_OVERRUN_BYTES);
        long last = to - 1 - offset;
        long first = from == grid.start ? text.address() : Piece.afterLineFeed(text.address(), text.address() + last);
        if (first < 0) {
            text.truncate(0);
            return;
        }
        piece.from = first - text.address();
        long firstOffset = offset + piece.from;
        piece.firstLine = () -> lineAt(firstOffset);
        long end = Piece.afterLineFeed(text.address() + last, piece.end());
        while (end < 0 && offset + text.size() < size) {
            long searched = text.size();
            if (searched - last > Piece.MAX_OBJECT_BYTES) {
                throw piece.tooLong(text.address() + last);
            }
            append(text, offset + searched, Math.max((searched - last) / 2, FIRST_OVERRUN_BYTES));
            end = Piece.afterLineFeed(text.address() + searched, piece.end());
        }
        if (end >= 0) {
            text.truncate(end - text.address());
        }
        file.requireNotRewritten();
    }

    @Override
    public double progress() {
        return drawn != null
                ? drawn.progress()
                : Math.min(1, (double) nextBlock.get() / (double) Math.max(grid.count, 1));
    }

    @Override
    public void close() {
        release.run();
    }

    private void append(ByteBuilder text, long offset, long wanted) {
        long bytes = Math.clamp(size - offset, 0, wanted);
        file.readUnchecked(offset, Raw.slice(text.reserve(bytes), bytes).asByteBuffer());
        text.advance(bytes);
    }

    private long lineAt(long offset) {
        ByteBuffer bytes = ByteBuffer.allocate(COUNTING_BYTES);
        long line = 1;
        for (long at = 0; at < offset; at += bytes.limit()) {
            file.readUnchecked(at, bytes.clear().limit((int) Math.min(offset - at, COUNTING_BYTES)));
            for (int i = 0; i < bytes.limit(); i++) {
                line += bytes.get(i) == '\n' ? 1 : 0;
            }
        }
        return line;
    }
}
