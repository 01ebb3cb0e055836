package dev.tenon.engine.internal.join;

import dev.tenon.hashing.internal.WordHash;

/** The uses of a join's seed. Each gets its own, so keys that agree in one hash are spread by the next. */
enum Seeds {
    PARTITION,
    TABLE;

    long of(long seed) {
        return WordHash.combine(seed, name().hashCode());
    }
}
