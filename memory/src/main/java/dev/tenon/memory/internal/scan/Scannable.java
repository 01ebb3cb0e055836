package dev.tenon.memory.internal.scan;

import dev.tenon.memory.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The engine's view of a {@link Source}. */
public interface Scannable extends Source {
    /** Returns a name for plans and messages, safe to print. */
    String name();

    /** Says what a file's format is, and what was found out about its dialect: "CSV", "gzip", "separator ';'". Safe to print. */
    default List<String> format() {
        return List.of();
    }

    /** Returns the rows to expect, or -1 when unknown. */
    long estimatedRows();

    /** Returns the rows that a scan has to read to give those, or -1 when unknown. */
    default long rowsToRead() {
        return estimatedRows();
    }

    /** Returns the mean length to expect of a variable-width column's values. */
    default long estimatedValueBytes(int column) {
        return 16;
    }

    /** Tells whether a scan can deliver {@link ScanRequest#ROW_NUMBER}. */
    default boolean numbersRows() {
        return false;
    }

    /** Tells whether every scan by one reader gives the same rows in the same order. */
    default boolean isRepeatable() {
        return canBeCut();
    }

    /** Returns how many files, tables or streams it is made of. */
    default long partCount() {
        return 1;
    }

    /** Tells whether only the calling thread may read this source. */
    default boolean isConfined() {
        return false;
    }

    /** Refuses a column that the schema lists only to give it a place, such as a nested one. */
    default void requireReadable(int column) {}

    /** Tells whether a column is known to hold only nulls, so that its type says nothing. */
    default boolean isAllNull(int column) {
        return false;
    }

    /** Tells whether a column may hold a null. A source may know better than its schema. */
    default boolean mayHoldNull(int column) {
        return schema().field(column).nullable();
    }

    /** Returns what a reader of these columns must hold at once, where the format decides that and no request can. */
    default long readerBytes(List<Integer> columns) {
        return 0;
    }

    /** Tells whether its rows lie in memory, so that reading is cheap and a sample is spread over all of them. */
    default boolean isInMemory() {
        return false;
    }

    /** Tells whether its rows come in the rounds of an estimate, each of which should be joined before the next is read. */
    default boolean isSampled() {
        return false;
    }

    /** Tells whether a scan may skip rows by the {@linkplain ScanRequest#filter ranges} that are wanted, so that they are worth finding. */
    default boolean skipsByRange() {
        return false;
    }

    Scan open(ScanRequest request);

    /**
     * Cuts the source into blocks for a random sample, or returns null if it can be read only in its own order. It
     * reads next to nothing itself. What the blocks hold from scan to scan comes from the request's memory context.
     */
    default @Nullable SampleBlocks cut(ScanRequest request, BlockOptions options) {
        return null;
    }

    /** Tells whether {@link #cut} gives blocks. */
    default boolean canBeCut() {
        return false;
    }

    /** Opens a scan of a few thousand rows, or returns null if looking would consume the source. */
    default @Nullable Scan openSample(ScanRequest request) {
        return null;
    }
}
