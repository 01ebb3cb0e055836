package dev.tenon.cli.internal;

import dev.tenon.csv.Csv;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Source;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The two inputs of a join, and how they are read. */
final class Inputs {
    @Parameters(index = "0", paramLabel = "LEFT", description = "A CSV file, or - for standard input.")
    Path left = Streams.DASH;

    @Parameters(index = "1", paramLabel = "RIGHT", description = "Likewise.")
    Path right = Streams.DASH;

    @Option(names = "--null", paramLabel = "TEXT", description = "Read this text as null, besides the empty cell.")
    String nullText = "";

    @Option(names = "--no-header", description = "The inputs have no header: their columns are c1, c2, ...")
    boolean noHeader;

    List<Path> files() {
        return List.of(left, right);
    }

    /** Reads the first row of each, which may mean waiting for it. */
    Join open(JoinEngine engine, Streams streams) {
        if (left.equals(Streams.DASH) && right.equals(Streams.DASH)) {
            throw new WrongCall("only one side can be " + Streams.IN_NAME + "; save the other to a file");
        }
        return engine.join(source(left, streams), source(right, streams));
    }

    private Source source(Path file, Streams streams) {
        Csv csv = Csv.standard().header(!noHeader).nullText(nullText);
        return file.equals(Streams.DASH) ? csv.read(streams.in(), Streams.IN_NAME) : csv.read(file);
    }
}
