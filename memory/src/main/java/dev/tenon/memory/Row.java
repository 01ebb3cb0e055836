package dev.tenon.memory;

import dev.tenon.memory.internal.table.JavaType;
import dev.tenon.memory.internal.text.ColumnNames;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A copy of one row, whose getters are those of {@link Rows}. */
public final class Row {
    private final Schema schema;
    private final @Nullable Object[] values;

    Row(Rows rows, long row) {
        this.schema = rows.schema();
        this.values = new Object[schema.size()];
        for (int column = 0; column < values.length; column++) {
            values[column] = rows.get(column, row);
        }
    }

    public Schema schema() {
        return schema;
    }

    public @Nullable Object get(int column) {
        return values[column];
    }

    public @Nullable Object get(String column) {
        return get(ColumnNames.indexIn(schema, column));
    }

    public <T> @Nullable T get(int column, Class<T> type) {
        return JavaType.read(type, schema.field(column), values[column]);
    }

    public <T> @Nullable T get(String column, Class<T> type) {
        return get(ColumnNames.indexIn(schema, column), type);
    }

    @Override
    public String toString() {
        return Arrays.deepToString(values);
    }
}
