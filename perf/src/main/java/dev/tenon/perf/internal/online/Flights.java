package dev.tenon.perf.internal.online;

import dev.tenon.csv.Csv;
import dev.tenon.memory.Source;
import dev.tenon.perf.internal.peer.DuckDb;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;

/** The flights and planes of nycflights13, read from the CSV files as they are: in the order of their dates. */
record Flights(Path flights, Path planes) implements Population {
    private static final String NULL_TEXT = "NA";

    static Flights in(Path data) {
        Path own = data.resolve("nycflights13");
        Path folder = Files.isDirectory(own) ? own : data;
        return new Flights(folder.resolve("flights.csv"), folder.resolve("planes.csv"));
    }

    boolean exist() {
        return Files.isRegularFile(flights) && Files.isRegularFile(planes);
    }

    @Override
    public Sides open(Arena arena, DuckDb duckDb) {
        return new Sides(open("flights", "larger", duckDb), open("planes", "smaller", duckDb));
    }

    /** Returns one of the data set's tables, and shows it to DuckDB as a view. */
    Source open(String table, String view, DuckDb duckDb) {
        Path file = flights.resolveSibling(table + ".csv");
        duckDb.viewCsv(view, file, NULL_TEXT);
        return Csv.standard().nullText(NULL_TEXT).read(file);
    }

    @Override
    public String key() {
        return "tailnum";
    }

    @Override
    public String value() {
        return "arr_delay";
    }

    @Override
    public String pair() {
        return "distance, seats";
    }
}
