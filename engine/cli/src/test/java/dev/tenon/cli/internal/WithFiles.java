package dev.tenon.cli.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Two small inputs in a folder of their own. A test may overwrite either. */
abstract class WithFiles {
    @TempDir
    Path folder;

    Path left;
    Path right;

    @BeforeEach
    void writeInputs() {
        left("id,name,age\n1,Ada,9\n2,Bo,10\n,Cy,30\n");
        right("id,city,least\n1,Oslo,10\n2,Rome,9\n,Lima,1\n4,Bern,1\n");
    }

    void left(String content) {
        left = file("left.csv", content);
    }

    void right(String content) {
        right = file("right.csv", content);
    }

    Path file(String name, String content) {
        try {
            return Files.writeString(folder.resolve(name), content);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    Call join(Object... options) {
        return Call.of("join", left, right, options);
    }

    Call joinOnId(Object... options) {
        return join("--on", "id", options);
    }

    /** Returns a column {@code id} that counts from 0. */
    static String ids(int rows) {
        return IntStream.range(0, rows).mapToObj(Integer::toString).collect(Collectors.joining("\n", "id\n", "\n"));
    }
}
