package dev.tenon.engine;

/** Where an {@linkplain Join#asOf as-of join} looks for a left value's match. */
public enum AsOfDirection {
    /** The greatest right value at or before it. */
    BACKWARD,
    /** The least right value at or after it. */
    FORWARD,
    /** The closer of those two, and the one before it if both are as close. */
    NEAREST
}
