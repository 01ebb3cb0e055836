package dev.tenon.hashing;

/** The hash function for string and binary keys. Later releases may add functions. */
public enum HashFunction {
    XXH3,
    WYHASH,
    MURMUR3,
    CITY,
    FARM
}
