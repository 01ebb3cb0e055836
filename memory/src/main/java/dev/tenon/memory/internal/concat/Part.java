package dev.tenon.memory.internal.concat;

import dev.tenon.memory.DataException;
import dev.tenon.memory.Field;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.io.ColumnNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One source of a {@link Concatenation}.
 *
 * @param places for each column of the whole, its number in this source
 */
record Part(Scannable source, List<Integer> places) {
    /** Matches the columns with those of the first source, by name. */
    static Part of(Scannable source, Scannable first) {
        Map<String, Integer> unmatched = new LinkedHashMap<>();
        source.schema().names().forEach(name -> unmatched.put(name, unmatched.size()));
        List<Integer> places = new ArrayList<>();
        for (Field wanted : first.schema().fields()) {
            Integer place = unmatched.remove(
                    unmatched.containsKey(wanted.name())
                            ? wanted.name()
                            : ColumnNames.spelledIn(source.schema(), wanted.name()));
            if (place == null) {
                throw mismatch(
                        source, "has no column " + Words.quote(wanted.name()) + ", which " + first.name() + " has");
            }
            Field own = source.schema().field(place);
            if (!own.type().equals(wanted.type())) {
                throw mismatch(
                        source,
                        "has the column " + Words.quote(own.name()) + " as " + own.type() + ", and " + first.name()
                                + " as " + wanted.type());
            }
            places.add(place);
        }
        if (!unmatched.isEmpty()) {
            String extra = unmatched.keySet().iterator().next();
            throw mismatch(source, "has a column " + Words.quote(extra) + ", which " + first.name() + " lacks");
        }
        return new Part(source, places);
    }

    long rows() {
        return source.estimatedRows();
    }

    Field field(int column) {
        return source.schema().field(places.get(column));
    }

    /** Returns the request in this source's column numbers. */
    ScanRequest translate(ScanRequest request) {
        return request.withColumns(translate(request.columns()));
    }

    List<Integer> translate(List<Integer> columns) {
        return columns.stream()
                .map(column -> column < 0 ? column : places.get(column))
                .toList();
    }

    private static DataException mismatch(Scannable source, String difference) {
        return new DataException(source.name() + " " + difference
                + "; the parts of one table need the same columns, so leave it out or convert it");
    }
}
