package dev.tenon.perf.internal.online;

import dev.tenon.csv.Csv;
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
        duckDb.viewCsv("larger", flights, NULL_TEXT);
        duckDb.viewCsv("smaller", planes, NULL_TEXT);
        Csv csv = Csv.standard().nullText(NULL_TEXT);
        return new Sides(csv.read(flights), csv.read(planes));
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
