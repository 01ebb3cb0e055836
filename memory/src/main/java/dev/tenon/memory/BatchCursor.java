package dev.tenon.memory;

import dev.tenon.memory.internal.table.RecordType;
import dev.tenon.memory.internal.table.RowSpliterator;
import java.util.stream.Stream;

/** A result that its consumer pulls, batch by batch. */
public interface BatchCursor extends AutoCloseable {
    Schema schema();

    /** Moves to the next batch, which is never empty, or returns false at the end. The batch before it expires. */
    boolean next();

    Batch batch();

    @Override
    void close();

    /** Returns copies of the rows of all further batches. The stream's end closes the cursor, and so does closing the stream. */
    default Stream<Row> stream() {
        return RowSpliterator.stream(this, Row::new);
    }

    /** As {@link #stream()}, with the records of {@link Rows#stream(Class)}. */
    default <R extends Record> Stream<R> stream(Class<R> type) {
        try {
            return RowSpliterator.stream(this, RecordType.of(type).reader(schema())::read);
        } catch (RuntimeException misfit) {
            close();
            throw misfit;
        }
    }
}
