package dev.tenon.memory;

import static java.util.Objects.requireNonNull;

/** A column's name and type, and whether it may hold nulls. */
public record Field(String name, DataType type, boolean nullable) {
    public Field {
        requireNonNull(name, "name");
        requireNonNull(type, "type");
    }
}
