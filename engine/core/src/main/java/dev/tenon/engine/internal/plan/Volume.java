package dev.tenon.engine.internal.plan;

import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.WordTable;

/** How many rows, and their bytes as they are stored. */
public record Volume(long rows, long bytes) {
    public static final Volume UNKNOWN = new Volume(-1, -1);

    public boolean isKnown() {
        return rows >= 0;
    }

    public Volume plus(Volume other) {
        return new Volume(rows + other.rows, bytes + other.bytes);
    }

    /** Returns the most memory that these rows take together with a table on them. */
    public long withTable(TableKind table) {
        return bytes + rows * WordTable.mostBytesPerRow(table);
    }
}
