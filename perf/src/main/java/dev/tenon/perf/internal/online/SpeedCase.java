package dev.tenon.perf.internal.online;

/** The inputs on which estimates are timed. All but the star have the plain kernel shape, whose payloads rise with the row number. */
public enum SpeedCase {
    LOPSIDED(1 << 20, 256 << 20),
    MIDSIZE(16 << 20, 32 << 20),
    /** At 30 bytes a row, the two files make 1 GB. */
    CSV(1 << 20, 32 << 20),
    /** The build rows are those of the largest dimension of a {@link Star}. */
    STAR(200_000, 256 << 20);

    final long buildRows;
    final long probeRows;

    SpeedCase(long buildRows, long probeRows) {
        this.buildRows = buildRows;
        this.probeRows = probeRows;
    }
}
