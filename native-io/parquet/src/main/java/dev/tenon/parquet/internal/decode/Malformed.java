package dev.tenon.parquet.internal.decode;

import dev.tenon.memory.DataException;
import org.jspecify.annotations.Nullable;

/** Says what is wrong with some bytes. Whoever knows their file and column catches it. */
public final class Malformed extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Malformed(String problem) {
        super(problem);
    }

    public static void unless(boolean holds, String problem) {
        if (!holds) {
            throw new Malformed(problem);
        }
    }

    /** Thrift gives null for a field that is missing, or that has a value from a later version of the format. */
    public static <T> T ifMissing(@Nullable T field) {
        if (field == null) {
            throw new Malformed("its description has a part that is missing or unknown");
        }
        return field;
    }

    public DataException in(String place) {
        return new DataException(place + " is damaged: " + getMessage() + "; copy or export the file again", this);
    }
}
