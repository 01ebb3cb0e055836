package dev.tenon.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the rows of a join's inputs matched. {@code toString} says it for people, in words that may change. Only Tenon implements this. */
public interface JoinSummary {
    Input left();

    Input right();

    /** The rows of one input. */
    interface Input {
        /** Returns how many have a match. */
        long matched();

        long unmatched();

        /** Returns how many have more than one match, and so come out more than once. */
        long multiplied();

        /** Returns the first few distinct keys of the unmatched rows, each as the values of the columns that it is made of. */
        List<List<@Nullable Object>> unmatchedKeys();
    }
}
