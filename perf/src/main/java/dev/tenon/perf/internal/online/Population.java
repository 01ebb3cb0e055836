package dev.tenon.perf.internal.online;

import dev.tenon.memory.Source;
import dev.tenon.perf.internal.peer.DuckDb;
import java.lang.foreign.Arena;

/** Two inputs, from whose join a coverage case draws its samples. */
sealed interface Population permits Flights, Synthetic {
    record Sides(Source larger, Source smaller) {}

    /** Returns Tenon's inputs, and shows DuckDB the same as the tables {@code larger} and {@code smaller}. */
    Sides open(Arena arena, DuckDb duckDb);

    String key();

    /** Returns the expression for the aggregates of one argument. */
    String value();

    /** Returns the arguments of the aggregates that take two. */
    String pair();
}
