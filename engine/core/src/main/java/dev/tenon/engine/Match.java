package dev.tenon.engine;

/** Which of the right rows that match a left row are joined to it. */
public enum Match {
    ALL,
    /** Only the one that comes first in the right input. */
    FIRST,
    /** Only the one that comes last in the right input. */
    LAST
}
