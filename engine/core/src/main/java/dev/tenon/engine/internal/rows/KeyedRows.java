package dev.tenon.engine.internal.rows;

import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * A batch of one side's rows with each row's key word: the 64-bit form of its key, which is the key itself or its hash.
 * Its producer says how long it is valid.
 */
public final class KeyedRows {
    public final Chunk columns;
    public long[] words;

    /** The key itself, if it is one value that is null in no row and comes straight from a scan, so that it may be encoded. */
    public @Nullable Vector key;

    public KeyedRows(Chunk columns, long[] words) {
        this.columns = columns;
        this.words = words;
    }

    /** Becomes the listed rows of another batch. Their strings stay where they are. */
    public void gather(KeyedRows source, int[] rows, int count) {
        Vector.gather(source.words, rows, count, words);
        for (int column = 0; column < columns.vectors.length; column++) {
            columns.vectors[column].gather(source.columns.vectors[column], rows, count);
        }
        columns.size = count;
    }

    public int size() {
        return columns.size;
    }
}
