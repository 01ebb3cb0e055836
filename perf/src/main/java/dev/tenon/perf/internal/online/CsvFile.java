package dev.tenon.perf.internal.online;

import static java.util.stream.Collectors.joining;

import dev.tenon.memory.Field;
import dev.tenon.memory.Table;
import dev.tenon.perf.internal.measure.BenchmarkException;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** A table of integers, written in the order of its rows, which neither contender's own writer keeps. */
record CsvFile(Path path, long bytes) {
    static CsvFile write(Table table, Path path) {
        int columns = table.schema().size();
        try {
            try (Writer out = Files.newBufferedWriter(path)) {
                out.write(table.schema().fields().stream().map(Field::name).collect(joining(",", "", "\n")));
                for (long row = 0; row < table.rowCount(); row++) {
                    for (int column = 0; column < columns; column++) {
                        out.write(Long.toString(table.getLong(column, row)));
                        out.write(column == columns - 1 ? '\n' : ',');
                    }
                }
            }
            return new CsvFile(path, Files.size(path));
        } catch (IOException failure) {
            throw new BenchmarkException("writing " + path, failure);
        }
    }
}
