package dev.tenon.cli.internal;

import dev.tenon.csv.Csv;
import dev.tenon.memory.internal.Words;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import picocli.CommandLine.Option;

/** The options that say how CSV is read, where Tenon cannot tell. Given twice, one is for the left and one for the right. */
final class CsvOptions {
    private static final Map<String, Character> SEPARATORS =
            Map.of("comma", ',', "semicolon", ';', "tab", '\t', "\\t", '\t', "pipe", '|');

    enum Mark {
        POINT,
        COMMA
    }

    enum Order {
        DMY,
        MDY
    }

    @Option(names = "--null", paramLabel = "TEXT", description = "Read this text as null, besides the empty cell.")
    String nullText = "";

    @Option(names = "--no-header", description = "The inputs have no header: their columns are c1, c2, ...")
    boolean noHeader;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            description =
                    "comma, semicolon, tab, pipe or a character. This option and the next four are found out unless given; give one twice for LEFT and RIGHT.")
    List<String> separators = new ArrayList<>();

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as utf-8, windows-1252 or shift_jis.")
    List<String> encodings = new ArrayList<>();

    @Option(
            names = "--skip",
            paramLabel = "N",
            converter = Amounts.Count.class,
            description = "The lines above the header.")
    List<Long> skipped = new ArrayList<>();

    @Option(
            names = "--decimal",
            paramLabel = "MARK",
            converter = Choice.Marks.class,
            completionCandidates = Choice.Marks.class,
            description = "point or comma, where cells are read as numbers.")
    List<Mark> marks = new ArrayList<>();

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            converter = Choice.Orders.class,
            completionCandidates = Choice.Orders.class,
            description = "dmy or mdy, for dates like 01/02/2013.")
    List<Order> orders = new ArrayList<>();

    @Option(
            names = "--keep-empty-rows",
            description = "Read a row of separators alone as nulls, in place of skipping it.")
    boolean keepsEmptyRows;

    Csv format(boolean left) {
        Csv csv = Csv.standard().header(!noHeader).nullText(nullText).keepEmptyRows(keepsEmptyRows);
        csv = set("--separator", separators, left, csv, (format, name) -> format.separator(separator(name)));
        csv = set("--encoding", encodings, left, csv, (format, name) -> format.encoding(encoding(name)));
        csv = set(
                "--skip", skipped, left, csv, (format, lines) -> format.skip(Math.clamp(lines, 0, Integer.MAX_VALUE)));
        csv = set("--decimal", marks, left, csv, (format, mark) -> format.decimalComma(mark == Mark.COMMA));
        return set("--date-order", orders, left, csv, (format, order) -> format.dayFirst(order == Order.DMY));
    }

    private static <T> Csv set(String option, List<T> values, boolean left, Csv csv, BiFunction<Csv, T, Csv> setting) {
        if (values.size() > 2) {
            throw new WrongCall(
                    option + " is given " + values.size() + " times; give it once for both inputs, or once for each");
        }
        try {
            return values.isEmpty() ? csv : setting.apply(csv, left ? values.getFirst() : values.getLast());
        } catch (IllegalArgumentException refused) {
            throw new WrongCall(option + ": " + refused.getMessage());
        }
    }

    private static char separator(String name) {
        Character named = SEPARATORS.get(name.toLowerCase(Locale.ROOT));
        if (named == null && name.length() != 1) {
            throw new IllegalArgumentException(
                    Words.quote(name) + " is not one character; give one, or comma, semicolon, tab or pipe");
        }
        return named == null ? name.charAt(0) : named;
    }

    private static Charset encoding(String name) {
        Charset charset = Charset.forName(name, null);
        if (charset == null) {
            throw new IllegalArgumentException(
                    Words.quote(name) + " is not known; give a name such as utf-8, utf-16le or windows-1252");
        }
        return charset;
    }
}
