package dev.tenon.engine.internal.expr;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The first currency symbol that one run has met in each column, by any of its workers, and likewise what {@link OrderedCells} hold. Thread-safe. */
public final class ColumnCurrencies {
    private final Map<Expr, AtomicReference<@Nullable String>> symbols = new ConcurrentHashMap<>();

    AtomicReference<@Nullable String> of(Expr column) {
        return symbols.computeIfAbsent(column, _ -> new AtomicReference<>());
    }
}
