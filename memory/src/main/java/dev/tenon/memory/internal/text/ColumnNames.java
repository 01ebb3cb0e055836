package dev.tenon.memory.internal.text;

import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes the names in a file fit for a schema. */
public final class ColumnNames {
    public static final int MAX_COLUMNS = 100_000;

    private ColumnNames() {}

    /** Names nameless columns by position, and numbers repeats. An invented name yields to every given one. */
    public static List<String> distinct(List<String> given) {
        Set<String> taken = new HashSet<>(given);
        Set<String> seen = new HashSet<>();
        Map<String, Integer> lastSuffix = new HashMap<>();
        List<String> names = new ArrayList<>();
        for (String own : given) {
            String name = own;
            if (own.isEmpty() || !seen.add(own)) {
                String stem = own.isEmpty() ? "c" + (names.size() + 1) : own;
                name = stem;
                while (!taken.add(name)) {
                    name = stem + "_" + (lastSuffix.merge(stem, 1, Integer::sum) + 1);
                }
            }
            names.add(name);
        }
        return names;
    }

    /** Returns the error for a column whose type is {@code what}: "a list". */
    public static InvalidJoinException unreadable(String source, String column, String what) {
        return new InvalidJoinException("column " + Messages.quote(column) + " of " + source + " holds " + what
                + ", which Tenon cannot read; select the other columns by name");
    }

    public static void requireCount(String source, int columns) {
        if (columns == 0 || columns > MAX_COLUMNS) {
            throw new DataException(source + " has " + Messages.count(columns, "column") + "; export it with 1 to "
                    + Messages.count(MAX_COLUMNS, "column"));
        }
    }

    /** Returns the name of the one column that differs from a name only in case or outer spaces, or else that name. */
    public static String spelledIn(Schema schema, String name) {
        if (schema.indexOf(name) >= 0) {
            return name;
        }
        List<String> alike =
                schema.names().stream().filter(own -> areAlike(own, name)).toList();
        return alike.size() == 1 ? alike.getFirst() : name;
    }

    /** Returns the position of a column that a program has named. */
    public static int indexIn(Schema schema, String name) {
        int column = schema.indexOf(name);
        if (column < 0) {
            throw new IllegalArgumentException(
                    "there is no column " + Messages.quote(name) + "; " + NearestName.hint(name, schema.names()));
        }
        return column;
    }

    public static boolean areAlike(String one, String other) {
        return TextFolding.trim(one).equalsIgnoreCase(TextFolding.trim(other));
    }
}
