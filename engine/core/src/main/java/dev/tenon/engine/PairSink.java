package dev.tenon.engine;

/** Receives one worker's share of a result as row numbers, counted from 0. Calls come one at a time. */
@FunctionalInterface
public interface PairSink {
    /** Stands for the missing row of a padded pair, and for the right row in a semi or anti join. */
    long NO_ROW = -1;

    /** Takes {@code count} pairs. The engine reuses the arrays once this call returns. */
    void accept(long[] leftRows, long[] rightRows, int count);
}
