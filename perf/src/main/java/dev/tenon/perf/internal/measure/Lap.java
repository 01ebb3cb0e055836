package dev.tenon.perf.internal.measure;

import java.util.Optional;

/** One timing: the seconds that a single join took. */
public record Lap(double seconds, Optional<Details> details) {
    public Lap faster(Lap other) {
        return other.seconds < seconds ? other : this;
    }
}
