package dev.tenon.hashing.internal;

/** For rows that have been looked up already: a row's word is the address of its one match, or 0. */
public enum ResolvedIndex implements JoinIndex {
    INSTANCE;

    @Override
    public void find(long[] words, int count, ProbeState state) {
        System.arraycopy(words, 0, state.values, 0, count);
        state.collect(count, state.findNonZero(count), false);
    }
}
