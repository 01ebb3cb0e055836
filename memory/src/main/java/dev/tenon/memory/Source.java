package dev.tenon.memory;

/**
 * An input of a join: a {@link Table}, a file, another join, or a {@link BatchSource}. Programs implement only the
 * last of these.
 */
public interface Source {
    Schema schema();
}
