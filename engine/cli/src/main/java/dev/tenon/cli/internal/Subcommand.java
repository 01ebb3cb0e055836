package dev.tenon.cli.internal;

import org.jspecify.annotations.Nullable;

/** What follows {@code tenon} in a call. Picocli has filled in its options before it runs. */
interface Subcommand {
    /** Does the work, or throws what {@link Failure} explains. */
    void run(Streams streams);

    /** Follows {@link #run} however it ended, once its memory is given back and its failure, if any, is printed. */
    default void afterwards(@Nullable Failure failure, Streams streams) {}
}
