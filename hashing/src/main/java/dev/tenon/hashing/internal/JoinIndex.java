package dev.tenon.hashing.internal;

/** What a batch of 64-bit key words can be looked up in. */
public sealed interface JoinIndex permits JoinHashTable, CompactIndex, DenseIndex, RowTableReader, SortedIndex {
    /** Leaves the batch's candidates in the {@link ProbeState}. */
    void find(long[] words, int count, ProbeState probeState);
}
