package dev.tenon.engine;

/**
 * On which sides, left to right, a key occurs only once. Where nulls are equal, null is a key too. The caller vouches
 * for it: if it is untrue, rows may be missing from the result.
 */
public enum Cardinality {
    ONE_TO_ONE,
    ONE_TO_MANY,
    MANY_TO_ONE,
    MANY_TO_MANY
}
