package dev.tenon.memory;

import dev.tenon.memory.internal.concat.Concatenation;
import java.util.List;

/**
 * An input of a join: a {@link Table}, a file, another join, or a {@link BatchSource}. Programs implement only the
 * last of these.
 */
public interface Source {
    Schema schema();

    /**
     * Returns the rows of several files or tables as one source. Their columns are matched by name.
     *
     * @throws DataException if their columns differ in name or type
     */
    static Source concat(List<? extends Source> parts) {
        return Concatenation.of(parts);
    }
}
