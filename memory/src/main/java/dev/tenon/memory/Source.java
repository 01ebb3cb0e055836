package dev.tenon.memory;

import dev.tenon.memory.internal.concat.ConcatSource;
import java.util.List;

/**
 * An input of a join: a {@link Table}, a file, another join, a {@link BatchSource} or a {@link SplitSource}. Programs
 * implement only the last two.
 */
public interface Source {
    Schema schema();

    /**
     * Returns the rows of several files or tables as one source. Their columns are matched by name. A column takes the
     * type that holds its values in every part, and is null in the parts that lack it. If there is no such type, a join
     * that uses the column throws a {@link DataException}.
     *
     * @throws DataException if a part has no column in common with those before it
     */
    static Source concat(List<? extends Source> parts) {
        return ConcatSource.of(parts);
    }
}
