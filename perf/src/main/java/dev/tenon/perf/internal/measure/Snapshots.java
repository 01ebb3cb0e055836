package dev.tenon.perf.internal.measure;

import dev.tenon.engine.Snapshot;
import dev.tenon.memory.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads snapshots as the rows of their queries. */
public final class Snapshots {
    private Snapshots() {}

    /** Returns a row for each group, with the query's columns in their order. */
    public static List<List<@Nullable Object>> rowsOf(Snapshot snapshot, Schema schema) {
        return snapshot.groups().stream()
                .map(group -> schema.names().stream()
                        .<@Nullable Object>map(name -> snapshot.keyNames().contains(name)
                                ? group.key().get(snapshot.keyNames().indexOf(name))
                                : group.values()
                                        .get(snapshot.valueNames().indexOf(name))
                                        .value())
                        .toList())
                .toList();
    }

    public static Answer checksum(Snapshot snapshot, Schema schema) {
        long sum = 0;
        for (List<@Nullable Object> row : rowsOf(snapshot, schema)) {
            long hash = Checksum.START;
            for (Object value : row) {
                hash = Checksum.addValue(hash, value);
            }
            sum += hash;
        }
        return new Answer(snapshot.groups().size(), sum);
    }
}
