package dev.tenon.engine.internal.bind;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which rows and columns of a result are wanted, and in which order, as its caller wrote it. No selection means all columns. */
public record ResultSpec(
        List<String> filters,
        List<String> selected,
        boolean distinct,
        List<String> orderBy,
        long limit,
        boolean keepsOrder,
        @Nullable String indicator) {
    public static final ResultSpec ALL =
            new ResultSpec(List.of(), List.of(), false, List.of(), Long.MAX_VALUE, false, null);

    public ResultSpec withFilters(List<String> filters) {
        return new ResultSpec(filters, selected, distinct, orderBy, limit, keepsOrder, indicator);
    }

    public ResultSpec withSelected(List<String> selected) {
        return new ResultSpec(filters, selected, distinct, orderBy, limit, keepsOrder, indicator);
    }

    public ResultSpec withOrderBy(List<String> orderBy) {
        return new ResultSpec(filters, selected, distinct, orderBy, limit, keepsOrder, indicator);
    }

    public ResultSpec withLimit(long limit) {
        if (limit < 0) {
            throw new IllegalArgumentException("a limit cannot be negative: " + limit);
        }
        return new ResultSpec(filters, selected, distinct, orderBy, limit, keepsOrder, indicator);
    }

    public ResultSpec withDistinct() {
        return new ResultSpec(filters, selected, true, orderBy, limit, keepsOrder, indicator);
    }

    public ResultSpec withKeptOrder() {
        return new ResultSpec(filters, selected, distinct, orderBy, limit, true, indicator);
    }

    public ResultSpec withIndicator(@Nullable String indicator) {
        return new ResultSpec(filters, selected, distinct, orderBy, limit, keepsOrder, indicator);
    }
}
