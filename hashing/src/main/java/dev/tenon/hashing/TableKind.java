package dev.tenon.hashing;

/** The hash table of a join. All kinds give the same rows. Later releases may add kinds. */
public enum TableKind {
    /** The planner chooses. */
    AUTO,
    /** Cache-line buckets of three keys, each with a chain of overflow buckets. */
    CHAINED,
    /** Two hash functions, so a lookup reads two buckets at most. */
    CUCKOO,
    /** Cache-line buckets of four keys that overflow into the next line. */
    BUCKETED
}
