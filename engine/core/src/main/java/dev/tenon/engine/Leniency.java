package dev.tenon.engine;

/** A difference between keys of text that a join may overlook. The result still shows the keys as they were written. */
public enum Leniency {
    /** White space around a key, with the no-break kinds. A key of nothing else is null. */
    SPACES,

    /** Whether an accent is part of its letter or follows it: Unicode's canonical equivalence. */
    COMPOSITION,

    /** Letter case, in any script, and also {@link #COMPOSITION}. */
    CASE,

    /** How a number is spelled: {@code 007}, {@code 7.0}. Every key of text must then be a number. */
    NUMBER_SPELLING,

    /** How a date is spelled: {@code 2013-01-31}, {@code 31 Jan 2013}. Every key of text must then be a date. */
    DATE_SPELLING
}
