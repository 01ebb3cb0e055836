package dev.tenon.csv.internal.read;

import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;

/** Tells where the first row of each block of a file starts. Both methods use a reader's morsel and lexer as tools. Thread-safe. */
interface RowStarts extends AutoCloseable {
    /** Takes a step of the work that has to be done before any start is asked for, and leaves the morsel empty. */
    Step prepare(Morsel morsel, Lexer lexer, ScanRequest request);

    /** Returns the first row that starts in a block or later. After the last block, that is the file's end. */
    ParsePosition of(long block, Morsel morsel, Lexer lexer);

    /** Tells whether a start may lie inside a quoted cell, and its line is unknown. */
    boolean areGuessed();

    @Override
    void close();
}
