package dev.tenon.engine;

import java.util.Set;

/** What a sample of a join's keys gives reason to warn of. Only Tenon implements it, and later releases may add kinds. */
public interface Advice {
    /** Returns one sentence with an example, safe to print. */
    String message();

    /** Returns what {@link Join#overlook} would need to make the keys match, or nothing if that is not the trouble. */
    Set<Leniency> remedy();
}
