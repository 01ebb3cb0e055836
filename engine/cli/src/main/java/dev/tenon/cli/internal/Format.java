package dev.tenon.cli.internal;

/** The values of {@code --format}. */
enum Format {
    TABLE,
    CSV,
    JSONL
}
