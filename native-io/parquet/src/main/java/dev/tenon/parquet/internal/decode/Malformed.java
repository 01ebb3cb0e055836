package dev.tenon.parquet.internal.decode;

import dev.tenon.memory.DataException;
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

    public DataException in(String place) {
        return new DataException(place + " is damaged: " + getMessage() + "; copy or export the file again", this);
    }
}
