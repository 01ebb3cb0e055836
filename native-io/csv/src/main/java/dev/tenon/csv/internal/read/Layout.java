package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What an input's first row tells about it.
 *
 * @param start where the data begins
 */
record Layout(Dialect dialect, Faults faults, Schema schema, Frontier start) {
    static Layout read(Lookahead input, Dialect dialect, Faults faults) throws IOException {
        FirstRows rows = new FirstRows(input, dialect, faults);
        Frontier beforeFirstRow = rows.frontier();
        List<String> cells = rows.next();
        if (cells.isEmpty()) {
            throw faults.empty(dialect.header());
        }
        return dialect.header()
                ? new Layout(dialect, faults, named(cells), rows.frontier())
                : new Layout(dialect, faults, named(Collections.nCopies(cells.size(), "")), beforeFirstRow);
    }

    /** Names a column for a message. */
    String column(int index) {
        return index < schema.size()
                ? "column " + Words.quote(schema.field(index).name())
                : Faults.column(index);
    }

    /** The first column with a name keeps it: an invented name yields to every name in the header. */
    private static Schema named(List<String> header) {
        Set<String> taken = new HashSet<>(header);
        Set<String> seen = new HashSet<>();
        Map<String, Integer> lastSuffix = new HashMap<>();
        List<Field> fields = new ArrayList<>();
        for (String given : header) {
            String name = given;
            if (given.isEmpty() || !seen.add(given)) {
                String stem = given.isEmpty() ? "c" + (fields.size() + 1) : given;
                name = stem;
                while (!taken.add(name)) {
                    name = stem + "_" + (lastSuffix.merge(stem, 1, Integer::sum) + 1);
                }
            }
            fields.add(new Field(name, DataType.CELL, true));
        }
        return new Schema(fields);
    }
}
