package dev.tenon.hashing;

/**
 * The hash function for string and binary keys of more than 64 bytes; shorter ones are hashed inline. In a JVM without
 * {@code --sun-misc-unsafe-memory-access=allow}, {@link #WYHASH} stands in for {@link #XXH3} and {@link #MURMUR3}. Later releases may
 * add functions.
 */
public enum HashFunction {
    XXH3,
    WYHASH,
    MURMUR3,
    CITY,
    FARM
}
