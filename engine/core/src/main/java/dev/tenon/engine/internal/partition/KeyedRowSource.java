package dev.tenon.engine.internal.partition;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.util.function.BooleanSupplier;
import org.agrona.CloseHelper;

/** One side's rows, from wherever they are, shared out among the workers. It is read once. */
public interface KeyedRowSource extends AutoCloseable {
    /** Returns a worker's reader, the same one each time. */
    Reader reader(int worker);

    /** Tells whether any key so far became a hash. Called between phases. */
    boolean hasHashed();

    /** Frees what the feed was read from, when no reader is in a call. It may be called again. */
    @Override
    void close();

    /** One worker's share. It may pause between calls for as long as it likes. */
    interface Reader {
        /** Does a bounded piece of work, which may emit one batch of results. After DONE it stays done. */
        Step read();

        /** Returns the last batch, which is empty unless the step worked, and may be even then. */
        KeyedRows rows();

        /** Returns the morsel of the last rows that were read, if those carry their positions. */
        default long morsel() {
            return Scan.Reader.UNORDERED;
        }
    }

    /** Returns the rows of this feed and then those of another. */
    default KeyedRowSource followedBy(KeyedRowSource second, TaskContext task) {
        KeyedRowSource first = this;
        PerWorker<Reader> readers = task.perWorker(worker -> new Reader() {
            private Reader current = first.reader(worker);
            private boolean onSecond;

            @Override
            public Step read() {
                Step step = current.read();
                if (step != Step.DONE || onSecond) {
                    return step;
                }
                onSecond = true;
                current = second.reader(worker);
                return current.read();
            }

            @Override
            public KeyedRows rows() {
                return current.rows();
            }
        });
        return of(readers, second::hasHashed, () -> CloseHelper.closeAll(first, second));
    }

    /** Returns a feed of other readers, which draw on this one. */
    default KeyedRowSource through(PerWorker<? extends Reader> readers) {
        return of(readers, this::hasHashed, this::close);
    }

    static KeyedRowSource empty(TaskContext task) {
        KeyedRows none = new KeyedRows(new Chunk(new Vector[0], 0), new long[0]);
        Reader ended = new Reader() {
            @Override
            public Step read() {
                return Step.DONE;
            }

            @Override
            public KeyedRows rows() {
                return none;
            }
        };
        return of(task.perWorker(_ -> ended), () -> false, () -> {});
    }

    static KeyedRowSource of(PerWorker<? extends Reader> readers, BooleanSupplier hashed, Runnable close) {
        return new KeyedRowSource() {
            @Override
            public Reader reader(int worker) {
                return readers.get(worker);
            }

            @Override
            public boolean hasHashed() {
                return hashed.getAsBoolean();
            }

            @Override
            public void close() {
                close.run();
            }
        };
    }
}
