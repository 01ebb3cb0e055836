package dev.tenon.memory;

import dev.tenon.memory.internal.table.RecordType;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Columns of equal length in memory. Any number of joins and threads may read a table at once. */
public interface Table extends Rows, Source, AutoCloseable {
    /** Starts a table over the caller's own columns, which are not copied. */
    static Builder builder() {
        return new Builder();
    }

    /**
     * Copies records into a table, with a column for each component. Their classes are those that {@link Rows#stream(Class)} gives
     * back. Decimals all take the scale of the finest, and times with a zone become instants.
     */
    static <R extends Record> Table ofRecords(Class<R> type, Collection<? extends R> records) {
        return RecordType.of(type).toTable(List.copyOf(records));
    }

    /**
     * Frees a table that an engine allocated; a read after that throws {@link IllegalStateException}. It does nothing
     * to a table over the caller's columns.
     */
    @Override
    void close();

    /** Collects the named columns of a table. */
    final class Builder {
        private final List<Field> fields = new ArrayList<>();
        private final List<Column> columns = new ArrayList<>();

        private Builder() {}

        public Builder column(String name, Column column) {
            if (!columns.isEmpty() && column.rowCount() != columns.getFirst().rowCount()) {
                throw new IllegalArgumentException("column " + Messages.quote(name) + " has " + column.rowCount()
                        + " rows, but those before it have "
                        + columns.getFirst().rowCount());
            }
            fields.add(new Field(name, column.type(), column.validity() != null));
            columns.add(column);
            return this;
        }

        public Table build() {
            if (columns.isEmpty()) {
                throw new IllegalArgumentException("a table needs at least one column");
            }
            return new SlicedTable(new Schema(fields), List.of(List.copyOf(columns)), () -> {});
        }
    }
}
