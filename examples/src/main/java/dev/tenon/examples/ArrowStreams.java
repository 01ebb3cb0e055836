package dev.tenon.examples;

import dev.tenon.arrow.Arrow;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;

/** A result leaves through Arrow's C stream interface, as it would for another language. It comes back in, and ends in a reader. */
final class ArrowStreams {
    private static final int STRUCT_BYTES = 40;

    private ArrowStreams() {}

    static void main() throws IOException {
        Table people = Table.builder()
                .column("id", Column.ofLongs(1, 2))
                .column("name", Column.ofStrings("Ada", "Bo"))
                .build();
        Table cities = Table.builder()
                .column("id", Column.ofLongs(2))
                .column("city", Column.ofStrings("Oslo"))
                .build();
        Arrow arrow = Arrow.standard();
        try (BufferAllocator allocator = new RootAllocator();
                Arena arena = Arena.ofConfined();
                JoinEngine engine = JoinEngine.builder().build()) {
            MemorySegment stream = arena.allocate(STRUCT_BYTES, Long.BYTES);
            arrow.exportStream(
                    engine.sql("select * from people", Map.of("people", people)).open(), allocator, stream);

            try (ArrowReader imported = arrow.importStream(stream, allocator);
                    ArrowReader joined = arrow.reader(
                            engine.join(arrow.read(imported), cities)
                                    .on("id")
                                    .select("name", "city")
                                    .open(),
                            allocator)) {
                while (joined.loadNextBatch()) {
                    IO.print(joined.getVectorSchemaRoot().contentToTSVString());
                }
            }
        }
    }
}
