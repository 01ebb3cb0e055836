package dev.tenon.engine.internal.operator;

import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The batch that one worker has in hand from a scan, while filters thin it out. If the reader is lazy, a column is loaded
 * only when it is first needed, and then only for the rows that are left.
 */
final class ScanBatch {
    final Chunk chunk;

    private final Scan.Reader reader;
    private final Scan.@Nullable LazyReader lazy;
    private final boolean[] loaded;

    /** Where each row that is left stood in the batch as it was read, once any has been dropped. */
    private final int[] origins;

    private boolean thinned;

    /** Fills the chunk's last vector, which the reader knows nothing of. */
    private final @Nullable RowPositions positions;

    private final Chunk read;

    /** With {@code unorderedRows}, the chunk's last vector is for the rows' positions. */
    ScanBatch(Scan.Reader reader, Chunk chunk, @Nullable AtomicLong unorderedRows) {
        int last = chunk.vectors.length - 1;
        this.positions = unorderedRows == null ? null : new RowPositions(chunk.vectors[last], unorderedRows);
        this.read = positions == null ? chunk : new Chunk(Arrays.copyOf(chunk.vectors, last), chunk.capacity);
        this.reader = reader;
        this.lazy = reader instanceof Scan.LazyReader own ? own : null;
        this.chunk = chunk;
        this.loaded = new boolean[chunk.vectors.length];
        this.origins = new int[chunk.capacity];
    }

    Step advance() {
        thinned = false;
        Arrays.fill(loaded, lazy == null);
        Step step = lazy == null ? reader.read(read) : lazy.advance(read);
        chunk.size = read.size;
        chunk.upcoming = read.upcoming;
        if (positions != null && step == Step.WORKED && chunk.size > 0) {
            positions.number(reader, chunk.size);
            loaded[loaded.length - 1] = true;
        }
        return step;
    }

    long morsel() {
        return positions == null ? Scan.Reader.UNORDERED : positions.morsel();
    }

    /** Makes sure that the vectors at these places hold the rows that are left. */
    void load(int[] places) {
        for (int place : places) {
            if (lazy != null && !loaded[place]) {
                lazy.load(place, thinned ? origins : null, chunk.size, chunk.vectors[place]);
                loaded[place] = true;
            }
        }
    }

    /** Keeps only the listed rows, which ascend. A column that is not {@code needed} any more is left as it is. */
    void retain(int[] rows, int count, BitSet needed) {
        assert count <= chunk.size;
        if (count == chunk.size) {
            return;
        }
        for (int place = 0; place < loaded.length; place++) {
            if (loaded[place] && needed.get(place)) {
                chunk.vectors[place].gather(chunk.vectors[place], rows, count);
            }
        }
        if (thinned) {
            for (int i = 0; i < count; i++) {
                origins[i] = origins[rows[i]];
            }
        } else {
            System.arraycopy(rows, 0, origins, 0, count);
        }
        thinned = true;
        chunk.size = count;
    }

    String locate(int row) {
        return reader.locate(thinned ? origins[row] : row);
    }
}
