package dev.tenon.cli.internal;

import dev.tenon.memory.Rows;
import dev.tenon.memory.internal.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Lays a few rows out in columns for people to read, with numbers to the right. */
final class Grid {
    private Grid() {}

    static String of(Rows rows) {
        List<String> lines = new ArrayList<>();
        for (int column = 0; column < rows.schema().size(); column++) {
            List<String> cells = new ArrayList<>();
            cells.add(Words.printable(rows.schema().field(column).name()));
            boolean numeric = false;
            for (long row = 0; row < rows.rowCount(); row++) {
                Object value = rows.get(column, row);
                numeric |= value instanceof Number;
                cells.add(Words.printable(Objects.toString(value, "")));
            }
            int width = cells.stream().mapToInt(String::length).max().orElseThrow();
            cells.add(1, "-".repeat(width));
            for (int line = 0; line < cells.size(); line++) {
                String padding = " ".repeat(width - cells.get(line).length());
                String cell = numeric ? padding + cells.get(line) : cells.get(line) + padding;
                if (column == 0) {
                    lines.add(cell);
                } else {
                    lines.set(line, lines.get(line) + "  " + cell);
                }
            }
        }
        return String.join("\n", lines);
    }
}
