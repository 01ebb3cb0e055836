package dev.tenon.jdbc.internal;

import static java.util.stream.Collectors.joining;

import dev.tenon.memory.internal.vector.Values;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and writes PostgreSQL's spellings of values. Its infinite dates and timestamps are the greatest and least that a column holds. */
final class PostgreSqlText {
    private static final LocalDate LAST_DAY = LocalDate.ofEpochDay(Integer.MAX_VALUE);
    private static final LocalDate FIRST_DAY = LocalDate.ofEpochDay(-Integer.MAX_VALUE);
    private static final Instant LAST_INSTANT = (Instant) Values.box(SqlColumn.TIMESTAMP, Long.MAX_VALUE, 0);
    private static final Instant FIRST_INSTANT = (Instant) Values.box(SqlColumn.TIMESTAMP, -Long.MAX_VALUE, 0);

    private static final Pattern INTERVAL = Pattern.compile(
            "(?:([-+]?\\d+) years? ?)?(?:([-+]?\\d+) mons? ?)?(?:([-+]?\\d+) days? ?)?(?:([-+]?)(\\d+):(\\d+):([\\d.]+))?");

    private PostgreSqlText() {}

    static LocalDate finite(LocalDate date) {
        return date.isAfter(LAST_DAY) ? LAST_DAY : date.isBefore(FIRST_DAY) ? FIRST_DAY : date;
    }

    static Instant finite(Instant instant) {
        return instant.isAfter(LAST_INSTANT) ? LAST_INSTANT : instant.isBefore(FIRST_INSTANT) ? FIRST_INSTANT : instant;
    }

    /** Respells an interval of the server's default style. Any other is left as it is, and that of ISO 8601 can be read so. */
    static @Nullable String isoInterval(@Nullable String text) {
        Matcher parts = text == null ? null : INTERVAL.matcher(text);
        if (parts == null || !parts.matches()) {
            return text;
        }
        String sign = Objects.requireNonNullElse(parts.group(4), "");
        return "P" + part(parts, 1) + "Y" + part(parts, 2) + "M" + part(parts, 3) + "DT" + sign + part(parts, 5) + "H"
                + sign + part(parts, 6) + "M" + sign + part(parts, 7) + "S";
    }

    static String spell(Object value) {
        return switch (value) {
            case LocalDate date ->
                date.equals(LAST_DAY) ? "infinity" : date.equals(FIRST_DAY) ? "-infinity" : withEra(date, "");
            case Instant instant -> {
                LocalDateTime time = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
                yield instant.equals(LAST_INSTANT)
                        ? "infinity"
                        : instant.equals(FIRST_INSTANT)
                                ? "-infinity"
                                : withEra(time.toLocalDate(), " " + time.toLocalTime() + "+00");
            }
            case byte[] bytes -> "\\x" + HexFormat.of().formatHex(bytes);
            case List<?> elements ->
                elements.stream()
                        .map(element -> element == null
                                ? "NULL"
                                : '"' + spell(element).replace("\\", "\\\\").replace("\"", "\\\"") + '"')
                        .collect(joining(",", "{", "}"));
            default -> value.toString();
        };
    }

    private static String withEra(LocalDate date, String time) {
        int year = date.getYear();
        String digits = String.valueOf(year > 0 ? year : 1 - year);
        return "0".repeat(Math.max(0, 4 - digits.length())) + digits + "-" + date.getMonthValue() + "-"
                + date.getDayOfMonth() + time + (year > 0 ? "" : " BC");
    }

    private static String part(Matcher parts, int group) {
        return Objects.requireNonNullElse(parts.group(group), "0");
    }
}
