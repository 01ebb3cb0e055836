package example;

import dev.tenon.arrow.Arrow;
import dev.tenon.csv.Csv;
import dev.tenon.engine.JoinEngine;
import dev.tenon.excel.Excel;
import dev.tenon.json.JsonLines;
import dev.tenon.memory.Column;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.parquet.Parquet;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.stream.LongStream;

/** Passes rows through every format in turn. */
public final class Main {
    private static final Table IDS = Table.builder()
            .column("id", Column.ofLongs(LongStream.range(0, 5000).toArray()))
            .build();

    public static void main(String[] arguments) {
        try (JoinEngine engine = JoinEngine.builder().build()) {
            Source rows = through(engine, IDS, "rows.csv.zst", Csv.standard()::write, Csv.standard()::read);
            rows = through(engine, rows, "rows.parquet", Parquet.standard()::write, Parquet.standard()::read);
            rows = through(engine, rows, "rows.arrow", Arrow.standard()::write, Arrow.standard()::read);
            rows = through(engine, rows, "rows.jsonl", JsonLines.standard()::write, JsonLines.standard()::read);
            rows = through(engine, rows, "rows.xlsx", Excel.standard()::write, Excel.standard()::read);
            IO.println(engine.join(rows, IDS).on("id").count() + " rows");
        }
    }

    private static Source through(
            JoinEngine engine, Source rows, String name, Function<Path, Sink> write, Function<Path, Source> read) {
        engine.join(rows, IDS).on("id").writeTo(write.apply(Path.of("target", name)));
        return read.apply(Path.of("target", name));
    }
}
