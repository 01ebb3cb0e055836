package dev.tenon.engine.internal.rows;

import dev.tenon.memory.internal.flow.Chunk;

/** A batch of one side's rows with the word of each row's key. Its producer says how long it is valid. */
public final class KeyedRows {
    public final Chunk columns;
    public long[] words;

    public KeyedRows(Chunk columns, long[] words) {
        this.columns = columns;
        this.words = words;
    }

    public int size() {
        return columns.size;
    }
}
