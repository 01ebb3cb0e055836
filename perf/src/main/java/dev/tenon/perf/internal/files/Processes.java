package dev.tenon.perf.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Contender;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Runs commands as contenders. */
final class Processes {
    private Processes() {}

    static Contender contender(String name, Object... command) {
        List<String> words = Stream.of(command).map(Object::toString).toList();
        return new Contender(name, () -> run(words));
    }

    private static Answer run(List<String> command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new BenchmarkException(command.getFirst() + " failed: " + printed.strip());
            }
            return Answer.EMPTY;
        } catch (IOException failure) {
            throw new BenchmarkException("running " + command.getFirst(), failure);
        }
    }
}
