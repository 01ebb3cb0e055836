package dev.tenon.perf.internal.measure;

import static java.util.Objects.requireNonNullElse;

import dev.tenon.memory.MachineProfile;
import java.util.Locale;

/** Spells figures for people. One that was not measured is NaN, and shows as a dash. */
public final class Figures {
    private Figures() {}

    public static String seconds(double seconds) {
        return format(seconds < 0.01 ? "%.6f" : "%.3f", seconds);
    }

    public static String ratio(double ratio) {
        return format("%.2fx", ratio);
    }

    public static String percent(double share, int places) {
        return format("%." + places + "f%%", 100 * share);
    }

    public static String whole(double figure) {
        return format("%,.0f", figure);
    }

    public static String decimals(double figure, int places) {
        return format("%." + places + "f", figure);
    }

    public static String mebibytes(long bytes) {
        return format("%.1f", bytes / 0x1p20);
    }

    public static String machineAndVersions() {
        return MachineProfile.detect() + "; " + System.getProperty("os.name") + " " + System.getProperty("os.arch")
                + "; Java " + Runtime.version() + "; Tenon "
                + requireNonNullElse(Figures.class.getPackage().getImplementationVersion(), "unpackaged");
    }

    private static String format(String pattern, double figure) {
        return Double.isFinite(figure) ? String.format(Locale.ROOT, pattern, figure) : "-";
    }
}
