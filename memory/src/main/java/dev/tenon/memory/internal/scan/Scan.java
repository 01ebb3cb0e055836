package dev.tenon.memory.internal.scan;

import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import org.jspecify.annotations.Nullable;

/** One pass over a source. Its readers share the rows out among themselves, in morsels and in any order. */
public interface Scan extends AutoCloseable {
    /** Makes a worker's reader. Called at most once a worker, from any thread. */
    Reader reader(int worker);

    /** Returns the share of the source that has been handed out, from 0 to 1, or NaN when unknown. For any thread. */
    double progress();

    /** Frees the scan's buffers. Called once no reader is in a call, whether or not they reached the end. */
    @Override
    default void close() {}

    /**
     * One worker's part of a scan. A worker may pause between calls for as long as the others keep going, so a reader
     * must never wait, inside a call, for another reader's next call.
     */
    interface Reader {
        /** Stands for the morsel of a source whose rows have no order, such as a join. */
        long UNORDERED = -1;

        /** The morsel numbers of one file, table or stream fit in this many bits. A concatenation counts its parts above them. */
        int MORSEL_BITS = 40;

        /**
         * Does a bounded piece of work. On {@link Step#WORKED} it has set the chunk's size, possibly to zero, and filled
         * one vector per requested column. The bytes that they point to stay valid until this reader's next call.
         */
        Step read(Chunk into);

        /** Says where a row of the last chunk came from, for an error message: "flights.csv, line 12". */
        String locate(int row);

        /**
         * Returns the number of the morsel that the last chunk, which must have had rows, came from. A morsel is read by one reader, in order, so
         * sorting chunks by this number and then by their arrival gives the source's order. Two numbers differ by at least the rows
         * between them. Those of one reader need not ascend, unless the request is {@linkplain ScanRequest#inOrder in order}. The scans of {@link SampleBlocks} promise no order.
         */
        default long morsel() {
            return UNORDERED;
        }
    }

    /**
     * A reader that can put off loading a column. The engine then tests its conditions and runtime filters on the columns that
     * they need, and loads the others only for the rows that pass.
     */
    interface LazyReader extends Reader {
        /** As {@link #read}, but a vector means nothing until it is loaded, and the caller leaves it alone until then. */
        Step advance(Chunk into);

        /**
         * Loads one of the request's columns, by its place there, at most once a batch: the listed rows, which ascend, or else all.
         * The vector is the one at that place in the chunk that was advanced.
         */
        void load(int place, int @Nullable [] rows, int count, Vector into);

        /** Returns the reader itself if it is lazy, and else a view whose columns are all read in advance. */
        static LazyReader of(Reader reader) {
            return reader instanceof LazyReader lazy ? lazy : new EagerReader(reader);
        }
    }
}
