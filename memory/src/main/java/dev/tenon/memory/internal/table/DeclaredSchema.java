package dev.tenon.memory.internal.table;

import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.Arrays;
import java.util.List;

/** The columns that a program has said its batches will have. {@code giver} names their source in errors. */
record DeclaredSchema(String giver, Schema schema) {
    /** Returns the batch with its columns in the declared order. */
    SlicedTable checked(Table batch) {
        SlicedTable table = batch instanceof SlicedTable own ? inDeclaredOrder(own) : null;
        if (table == null || !types(table.schema()).equals(types(schema))) {
            throw new DataException(giver + " declared the types " + types(schema) + " but gave a batch of "
                    + types((table == null ? batch : table).schema())
                    + "; build every batch with Table.builder() and the declared types");
        }
        return table;
    }

    /** Columns go by position unless a declared name stands in another place, and then by name. */
    private SlicedTable inDeclaredOrder(SlicedTable batch) {
        int[] places = new int[schema.size()];
        boolean moved = false;
        for (int column = 0; column < places.length; column++) {
            places[column] = batch.schema().indexOf(schema.field(column).name());
            moved |= places[column] >= 0 && places[column] != column;
        }
        if (moved && Arrays.stream(places).anyMatch(place -> place < 0)) {
            throw new DataException(giver + " declared the columns "
                    + Messages.printable(schema.names().toString()) + " but gave a batch of "
                    + Messages.printable(batch.schema().names().toString()) + "; give every batch the declared names");
        }
        return moved ? batch.columns(places) : batch;
    }

    private static List<DataType> types(Schema schema) {
        return schema.fields().stream().map(Field::type).toList();
    }

    void refuseNulls(ScanRequest request, Chunk chunk) {
        for (int place = 0; place < request.columns().size(); place++) {
            if (chunk.vectors[place].hasNulls
                    && !schema.field(request.columns().get(place)).nullable()) {
                throw new DataException(giver + " gave a null in column "
                        + Messages.quote(
                                schema.field(request.columns().get(place)).name()) + "; declare that field nullable");
            }
        }
    }
}
