package dev.tenon.engine;

/** Which rows a join gives, as in SQL. */
public enum JoinType {
    /** The pairs that match. */
    INNER,
    /** The pairs, and each left row without a match, padded with nulls. */
    LEFT,
    /** The pairs, and each right row without a match, padded with nulls. */
    RIGHT,
    /** The pairs, and the rows of both sides without a match, padded with nulls. */
    FULL,
    /** Each left row that has a match, once. */
    SEMI,
    /** Each left row without a match: {@code NOT EXISTS}. */
    ANTI
}
