package dev.tenon.memory.internal.table;

import dev.tenon.memory.Batch;
import dev.tenon.memory.BatchCursor;
import dev.tenon.memory.Rows;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Pulls a cursor only as far as a stream is consumed, and closes it at the end or on a failure. */
public final class RowSpliterator<T> extends Spliterators.AbstractSpliterator<T> {
    /** Copies one row. */
    public interface RowReader<T> {
        T read(Rows rows, long row);
    }

    private final BatchCursor cursor;
    private final RowReader<T> reader;
    private @Nullable Batch batch;
    private int position;
    private boolean ended;

    private RowSpliterator(BatchCursor cursor, RowReader<T> reader) {
        super(Long.MAX_VALUE, ORDERED | NONNULL);
        this.cursor = cursor;
        this.reader = reader;
    }

    public static <T> Stream<T> stream(BatchCursor cursor, RowReader<T> reader) {
        return StreamSupport.stream(new RowSpliterator<>(cursor, reader), false).onClose(cursor::close);
    }

    @Override
    public boolean tryAdvance(Consumer<? super T> action) {
        if (ended) {
            return false;
        }
        ended = true;
        try {
            if (batch == null || position == batch.size()) {
                if (!cursor.next()) {
                    return false;
                }
                batch = cursor.batch();
                position = 0;
            }
            action.accept(reader.read(batch, position++));
            ended = false;
            return true;
        } finally {
            if (ended) {
                cursor.close();
            }
        }
    }
}
