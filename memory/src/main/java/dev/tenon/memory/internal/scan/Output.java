package dev.tenon.memory.internal.scan;

import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where the rows of one execution of a join go. */
public interface Output extends AutoCloseable {
    /** Makes a worker's writer. Called at most once a worker, from any thread, and not for every worker. */
    Writer writer(int worker);

    /** Returns the long work that is left after the last write, if there is any, so that one worker can do it in steps and be cancelled between them. {@link #commit} does what remains of it. */
    default @Nullable Supplier<Step> backlog() {
        return null;
    }

    /**
     * Says that a worker's next rows belong to a morsel of the input, and that the result is wanted in the order of the morsels.
     * Returns false, always, if this output cannot see to that itself.
     */
    default boolean startMorsel(int worker, long morsel) {
        return false;
    }

    /** Returns null unless the result is a stream of bytes to which each chunk can add its own, whatever came before. */
    default @Nullable Splicer splicer() {
        return null;
    }

    /** Completes the result, after the last write of a run that succeeded. No writer is in a call. */
    default void commit() {}

    /** Ends the output, and discards what it can of a result that was not committed. No writer is in a call. */
    @Override
    default void close() {}

    /** Lets workers format rows side by side, and leaves it to the caller in which order their bytes join the result. */
    interface Splicer {
        /** Has a worker's writer add the bytes of each chunk to a buffer, or with null to the result, before it returns. */
        void divert(int worker, @Nullable ByteBuilder into);

        /** Adds such a buffer to the result. */
        void append(ByteBuilder bytes);
    }

    /** Takes the rows of one worker. */
    interface Writer {
        /** Takes a chunk that is not empty, and must not change it. It is valid until {@link #ready} returns true. */
        void write(Chunk chunk);

        /** Tells whether the last chunk has been passed on, after trying to. While it has not, the worker pauses. */
        default boolean ready() {
            return true;
        }
    }
}
