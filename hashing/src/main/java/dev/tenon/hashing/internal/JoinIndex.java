package dev.tenon.hashing.internal;

/** What a batch of 64-bit key words can be looked up in. */
public sealed interface JoinIndex
        permits JoinHashTable, CompactIndex, DenseIndex, ResolvedIndex, RowTableReader, SortedIndex {
    /** Tells whether a word has one candidate at most, whose value holds for as long as the index does. */
    default boolean givesOneLastingValue() {
        return false;
    }

    /** Leaves the batch's candidates in the {@link ProbeState}. */
    void find(long[] words, int count, ProbeState probeState);
}
