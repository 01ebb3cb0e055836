package dev.tenon.examples;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.util.stream.LongStream;

/** A join that does not fit its memory limit needs no other setting: it spills to disk, and finishes. */
public final class LittleMemory {
    private LittleMemory() {}

    public static void main() {
        Table ids = Table.builder()
                .column("id", Column.ofLongs(LongStream.range(0, 4_000_000).toArray()))
                .build();
        JoinMonitor monitor = new JoinMonitor();
        try (JoinEngine engine = JoinEngine.builder().memoryLimit(16 << 20).build()) {
            long rows = engine.join(ids, ids).on("id").monitor(monitor).count();
            IO.println(rows + " rows, spilled: "
                    + (monitor.statistics().orElseThrow().spillBytesWritten() > 0));
        }
    }
}
