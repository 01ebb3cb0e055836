package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.scan.Step;

/** Cuts an input at row ends, and shares the morsels out. Thread-safe. */
interface MorselSource extends AutoCloseable {
    /** Fills a reader's morsel, with the help of its lexer. Inside a long row, the morsel stays empty. */
    Step next(Morsel morsel, Lexer lexer);

    /** Is called before a warning names a line, and throws if the morsels' lines are not known. */
    default void requireLines() {}

    /** Returns the share that has been handed out, or NaN. */
    double progress();

    @Override
    void close();
}
