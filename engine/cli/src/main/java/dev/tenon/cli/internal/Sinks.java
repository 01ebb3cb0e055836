package dev.tenon.cli.internal;

import dev.tenon.csv.Csv;
import dev.tenon.memory.Sink;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;

/** Chooses how to write the result from the name that {@code -o} gives. */
final class Sinks {
    /** CSV under one of these names would mislead whatever opens it. */
    private static final Set<String> OTHER_FORMATS = Set.of(
            "parquet", "parq", "pq", "arrow", "arrows", "feather", "ipc", "orc", "avro", "json", "jsonl", "ndjson",
            "xml", "xls", "xlsx", "ods", "tsv", "tab", "psv", "gz", "zst", "zstd", "bz2", "xz", "lz4", "zip");

    private Sinks() {}

    static Sink of(Path file, Streams streams) {
        if (file.equals(Streams.DASH)) {
            return Csv.standard().write(streams.out(), Streams.OUT_NAME);
        }
        String name = file.toString();
        int dot = name.lastIndexOf('.');
        String extension = dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
        if (OTHER_FORMATS.contains(extension)) {
            throw WrongCall.cannotWrite(file, "Tenon writes only plain CSV, not ." + extension + "; name a .csv file");
        }
        return Csv.standard().write(file);
    }
}
