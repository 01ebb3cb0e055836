package dev.tenon.perf.internal.measure;

import java.util.Locale;

/** Spells constants as options and reports do: {@code shared-table}. */
public final class Labels {
    private Labels() {}

    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
