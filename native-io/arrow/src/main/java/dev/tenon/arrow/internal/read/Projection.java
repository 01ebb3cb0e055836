package dev.tenon.arrow.internal.read;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.table.SlicedTable;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;

/** The columns that one scan wants, as a table of one batch after another. For one thread at a time. */
final class Projection {
    private static final String STAND_IN = "none";

    private final Header header;
    private final List<Integer> columns;

    private final Views views;

    Projection(Header header, List<Integer> wanted, BufferAllocator allocator) {
        this.header = header;
        this.columns = wanted.stream().filter(column -> column >= 0).toList();

        this.views = new Views(allocator);
        columns.forEach(header::requireReadable);
    }

    /** Returns the request in the tables' column numbers. */
    ScanRequest translate(ScanRequest request) {
        return request.withColumns(request.columns().stream()
                .map(column -> column < 0 ? column : columns.indexOf(column))
                .toList());
    }

    Schema schema() {
        return columns.isEmpty()
                ? Schema.of(new Field(STAND_IN, DataType.BOOLEAN, false))
                : new Schema(columns.stream().map(header.schema()::field).toList());
    }

    /** Returns a root's rows, in place of the last one's. */
    SlicedTable of(VectorSchemaRoot root, DictionaryProvider dictionaries) {
        clear();
        int rows = root.getRowCount();
        List<Column> slice = columns.isEmpty()
                ? List.of(Column.of(DataType.BOOLEAN, rows, MemorySegment.ofArray(new byte[rows / Byte.SIZE + 1])))
                : columns.stream()
                        .map(column -> views.of(root.getVector(column), dictionaries, rows))
                        .toList();
        return new SlicedTable(schema(), List.of(slice), () -> {});
    }

    void clear() {
        views.clear();
    }
}
