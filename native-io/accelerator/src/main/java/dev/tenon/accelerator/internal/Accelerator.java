package dev.tenon.accelerator.internal;

import org.jspecify.annotations.Nullable;

/**
 * Decides whether the routines in C are used. Loading them takes longer than a small join, so it waits until the JVM has
 * seen enough rows. {@code -Dtenon.accelerator=true} loads them at once, and {@code false} never. Thread-safe.
 */
public final class Accelerator {
    private static final @Nullable String SETTING = System.getProperty("tenon.accelerator");
    private static final boolean ALLOWED = !"false".equals(SETTING);

    /** Threads race on it. A lost update only puts the loading off by a batch. */
    private static int rowsUntilLoading = "true".equals(SETTING) ? 0 : 1 << 19;

    private Accelerator() {}

    /** Loads the routines if need be, and tells whether they can be called. */
    public static boolean isAvailable() {
        return ALLOWED && NativeLibrary.INSTANCE.obstacle() == null;
    }

    /** Counts rows that are about to come, so that a large join does not start on the Java path and have that compiled too. */
    public static void expect(long rows) {
        if (rows > rowsUntilLoading) {
            rowsUntilLoading = 0;
        }
    }

    /** Tells whether to give the routines a batch of that many rows. */
    public static boolean takes(int rows) {
        if (rowsUntilLoading > 0) {
            rowsUntilLoading -= rows;
            return false;
        }
        return isAvailable();
    }

    public static String describe() {
        return isAvailable()
                ? "with the accelerator"
                : "pure Java (no accelerator: "
                        + (ALLOWED ? NativeLibrary.INSTANCE.obstacle() : "tenon.accelerator is false") + ")";
    }
}
