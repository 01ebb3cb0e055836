package dev.tenon.perf.internal.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.ResourceText;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Polars in a Python child process. It keeps its tables between requests, so it can take turns with the other contenders. */
public final class Polars implements AutoCloseable {
    public static final String NAME = "Polars";
    public static final String STREAMING = "streaming";
    public static final List<String> ENGINES = List.of("in-memory", STREAMING);
    private static final String OK = "ok ";

    private final Process process;
    private final BufferedWriter requests;
    private final BufferedReader replies;
    private final String version;

    private Polars(Process process) throws IOException {
        this.process = process;
        this.requests = process.outputWriter(UTF_8);
        this.replies = process.inputReader(UTF_8);
        this.version = reply();
    }

    /** Starts Polars, if that Python exists and has it. */
    public static Optional<Polars> start(String python, int threads) {
        // -I keeps the working folder off Python's module path.
        ProcessBuilder builder = new ProcessBuilder(python, "-I", "-c", ResourceText.of(Polars.class, "polars_peer.py"))
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("POLARS_MAX_THREADS", Integer.toString(threads));
        try {
            return Optional.of(new Polars(builder.start()));
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    public String version() {
        return version;
    }

    public void loadParquet(String name, Path file) {
        call(new Json().put("load", name).put("file", file));
    }

    /** Stores a query's rows in a data frame, and drops it. A query is SQL, or the name of a plan in the script. */
    public Answer materialise(String query, String engine) {
        return Answer.ofCount(call(request(query, engine)));
    }

    /** Sums an SQL expression of integers over a query's rows. */
    public long sum(String query, String value) {
        return call(request(query, STREAMING).put("sum", value));
    }

    public void writeParquet(String query, String engine, Path file) {
        call(request(query, engine).put("file", file));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private static Json request(String query, String engine) {
        return new Json().put("query", query).put("engine", engine);
    }

    private long call(Json request) {
        try {
            requests.write(request + "\n");
            requests.flush();
            return Long.parseLong(reply());
        } catch (IOException failure) {
            throw new BenchmarkException(NAME, failure);
        }
    }

    private String reply() throws IOException {
        String line = replies.readLine();
        if (line == null || !line.startsWith(OK)) {
            throw new IOException(line == null ? "its process has ended" : line);
        }
        return line.substring(OK.length());
    }
}
