package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Figures;
import dev.tenon.cli.internal.view.Mark;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Spelling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The orders in which a page lists groups. Numbers count as less than text, and what has no value always comes last. */
enum GroupSort {
    /** The largest groups fill the first page, but each page is in the result's order, so that its rows hold still. */
    AUTO(true),
    RESULT(false),
    NAME(false),
    NAME_DESCENDING(true),
    HIGHEST(true),
    LOWEST(false),
    MOST_ROWS(true),
    FEWEST_ROWS(false),
    MOST_ERROR(true),
    LEAST_ERROR(false);

    private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d+)?");

    /** One value to sort by. {@code number} is NaN for text. */
    record Term(double number, String text) {
        private static final Comparator<Term> ORDER =
                Comparator.comparingDouble(Term::number).thenComparing(Term::text, String.CASE_INSENSITIVE_ORDER);

        private static @Nullable Term of(@Nullable Object value) {
            return switch (value) {
                case null -> null;
                case Number number -> Double.isNaN(number.doubleValue()) ? null : new Term(number.doubleValue(), "");
                // The keys of a CSV file are text.
                case String cell when NUMBER.matcher(cell).matches() -> new Term(Double.parseDouble(cell), cell);
                default -> new Term(Double.NaN, Figures.inFull(value));
            };
        }
    }

    private final boolean descending;

    GroupSort(boolean descending) {
        this.descending = descending;
    }

    /** Empty text names the default. */
    static GroupSort named(String label) {
        return Stream.of(values())
                .filter(sort ->
                        label.isEmpty() ? sort == AUTO : Spelling.of(sort).equals(label))
                .findAny()
                .orElseThrow(() -> new Parameters.Malformed(
                        "sort",
                        Stream.of(values()).map(Spelling::of).collect(Collectors.joining(", ", "one of ", ""))));
    }

    /** Returns what a group is sorted by. */
    List<@Nullable Term> terms(Snapshot.Group group, int aggregate) {
        List<@Nullable Term> terms = new ArrayList<>(1);
        switch (this) {
            case RESULT -> {}
            case NAME, NAME_DESCENDING -> group.key().forEach(value -> terms.add(Term.of(value)));
            case HIGHEST, LOWEST ->
                terms.add(Term.of(group.values().get(aggregate).value()));
            case AUTO, MOST_ROWS, FEWEST_ROWS -> terms.add(Term.of(group.rows()));
            case MOST_ERROR, LEAST_ERROR ->
                terms.add(Term.of(Mark.of(group.values().get(aggregate)).error()));
        }
        return terms;
    }

    int compare(List<@Nullable Term> one, List<@Nullable Term> other) {
        Comparator<Term> direction = descending ? Term.ORDER.reversed() : Term.ORDER;
        int sign = 0;
        for (int at = 0; sign == 0 && at < one.size(); at++) {
            Term first = one.get(at);
            Term second = other.get(at);
            sign = first == null || second == null
                    ? Boolean.compare(first == null, second == null)
                    : direction.compare(first, second);
        }
        return sign;
    }
}
