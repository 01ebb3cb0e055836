package dev.tenon.csv.internal.write;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.Simd;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.ValueFormatter;
import dev.tenon.memory.internal.vector.Vector;

/**
 * Formats one worker's rows into a buffer that never grows. The buffer is sent between rows, so that workers' rows do
 * not mix; a row that might not fit it is sent in parts, under the output's lock.
 */
final class RowWriter implements Output.Writer {
    /** Covers a cell's quotes, its separator, and the rest of the last word that it stores. */
    private static final int CELL_SLACK = 12;

    private static final int CHUNKS_PER_GUESS = 64;
    private static final int MIN_ROWS_PER_CHECK = 16;

    private final CsvOutput output;
    private final int worker;
    private final Quoting quoting;
    private final byte separator;
    private final DataType[] types;

    /** The chunk's lanes, for text columns only. Through a vector, each cell would be three loads further away. */
    private final long[][] textAddresses;

    private final long[][] textLengths;
    private final Block buffer;
    private final long limit;
    private long position;

    /** How many more chunks have each cell checked. A small result is over before SIMD code would be compiled. */
    private long chunksToCheck = Simd.ENABLED ? CHUNKS_PER_GUESS : Long.MAX_VALUE;

    RowWriter(CsvOutput output, int worker, Dialect dialect, Schema schema, Block buffer) {
        this.output = output;
        this.worker = worker;
        this.quoting = new Quoting(dialect);
        this.separator = dialect.separator();
        this.types = schema.fields().stream().map(Field::type).toArray(DataType[]::new);
        this.textAddresses = new long[types.length][];
        this.textLengths = new long[types.length][];
        this.buffer = buffer;
        this.position = buffer.address();
        this.limit = position + buffer.size();
    }

    @Override
    public void write(Chunk chunk) {
        Vector[] vectors = chunk.vectors;
        for (int column = 0; column < types.length; column++) {
            if (vectors[column].physicalType == PhysicalType.BYTES && !isBinary(column)) {
                textAddresses[column] = vectors[column].values();
                textLengths[column] = vectors[column].lengths();
            }
        }
        // One bound for the whole chunk spares measuring each row, except near the buffer's end.
        long widest = maxBytes(vectors, 0, chunk.size);
        int first = chunksToCheck-- > 0 ? 0 : putUnquoted(vectors, chunk.size, widest);
        for (int row = first; row < chunk.size; row++) {
            if (widest <= limit - position || makeSpace(maxBytes(vectors, row, row + 1))) {
                position = putRow(vectors, row, position);
            } else {
                sendInParts(vectors, row);
            }
        }
        if (output.wantsEachChunk()) {
            drain();
        }
    }

    void drain() {
        if (position > buffer.address()) {
            output.send(worker, buffer.address(), position - buffer.address());
            position = buffer.address();
        }
    }

    /** Returns the space that any one of these rows can need. */
    private long maxBytes(Vector[] vectors, int from, int to) {
        long bytes = CELL_SLACK;
        for (int column = 0; column < types.length; column++) {
            bytes += maxBytes(vectors[column], column, from, to);
        }
        return bytes;
    }

    private long maxBytes(Vector vector, int column, int from, int to) {
        if (vector.physicalType != PhysicalType.BYTES) {
            return ValueFormatter.MAX_BYTES + CELL_SLACK;
        }
        long[] lengths = vector.lengths();
        long longest = 0;
        for (int row = from; row < to; row++) {
            // At least the maximum and less than twice that, and it vectorises.
            longest |= lengths[row];
        }
        return longest * (isBinary(column) ? Quoting.BINARY_GROWTH : Quoting.TEXT_GROWTH) + CELL_SLACK;
    }

    private boolean makeSpace(long bytes) {
        if (bytes > limit - position) {
            drain();
        }
        return bytes <= limit - position;
    }

    /**
     * Writes rows on the guess that no cell needs quotes, and then checks them all at once: they must hold no special byte but
     * the ends of their cells. Returns how many rows it has kept.
     */
    private int putUnquoted(Vector[] vectors, int rows, long widest) {
        int done = 0;
        while (done < rows && types.length > 1 && makeSpace(widest * Math.min(rows - done, MIN_ROWS_PER_CHECK))) {
            int to = (int) Math.min(rows, done + (limit - position) / widest);
            long end = position;
            for (int row = done; row < to; row++) {
                end = copyRow(vectors, row, end);
            }
            if (quoting.countSpecials(position, end) != (long) (to - done) * types.length) {
                chunksToCheck = CHUNKS_PER_GUESS;
                break;
            }
            position = end;
            done = to;
        }
        return done;
    }

    private long copyRow(Vector[] vectors, int row, long start) {
        long at = start;
        for (int column = 0; column < types.length; column++) {
            long[] lengths = textLengths[column];
            long length = lengths == null ? 0 : lengths[row];
            if (length > 0) {
                Raw.copyWords(textAddresses[column][row], at, length);
                at += length;
            } else {
                at = putCell(vectors[column], column, row, at);
            }
            Raw.putByte(at++, separator);
        }
        Raw.putByte(at - 1, Dialect.LF);
        return at;
    }

    private long putRow(Vector[] vectors, int row, long start) {
        long at = start;
        for (int column = 0; column < types.length; column++) {
            long[] lengths = textLengths[column];
            int length = lengths == null ? 0 : (int) lengths[row];
            at = length > 0
                    ? quoting.text(textAddresses[column][row], length, at)
                    : putCell(vectors[column], column, row, at);
            Raw.putByte(at++, separator);
        }
        if (at - start <= 1) {
            // Most readers would skip a blank line.
            at = quoting.putQuote(quoting.putQuote(start)) + 1;
        }
        Raw.putByte(at - 1, Dialect.LF);
        return at;
    }

    private long putCell(Vector vector, int column, int row, long at) {
        if (vector.isNull(row)) {
            return at;
        }
        long[][] lanes = vector.lanes;
        if (vector.physicalType != PhysicalType.BYTES) {
            return at + ValueFormatter.write(types[column], lanes[0][row], lanes[lanes.length - 1][row], at);
        }
        return isBinary(column)
                ? quoting.binary(lanes[0][row], (int) lanes[1][row], at)
                : quoting.text(lanes[0][row], (int) lanes[1][row], at);
    }

    private void sendInParts(Vector[] vectors, int row) {
        synchronized (output) {
            for (int column = 0; column < types.length; column++) {
                Vector vector = vectors[column];
                if (makeSpace(maxBytes(vector, column, row, row + 1))) {
                    position = putCell(vector, column, row, position);
                } else {
                    putLongCell(vector.values()[row], (int) vector.lengths()[row], isBinary(column));
                }
                Raw.putByte(position++, column == types.length - 1 ? Dialect.LF : separator);
            }
            drain();
        }
    }

    private void putLongCell(long from, int length, boolean binary) {
        boolean quoted = quoting.needsQuotes(from, length, binary);
        int partBytes = (int) (buffer.size() - CELL_SLACK) / Quoting.BINARY_GROWTH;
        position = quoted ? quoting.putQuote(position) : position;
        for (int done = 0; done < length; done += partBytes) {
            drain();
            position = quoting.escape(from + done, Math.min(partBytes, length - done), binary, position);
        }
        position = quoted ? quoting.putQuote(position) : position;
    }

    private boolean isBinary(int column) {
        return types[column].kind() == DataType.Kind.BINARY;
    }
}
