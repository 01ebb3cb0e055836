package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.csv.Csv;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Source;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;

/** A tiny join of two streams. It loads the code that the first real match would otherwise wait for. */
final class WarmUp {
    /** Keys that are integers and keys that are not take different paths. */
    private static final String ROWS = "key,value\n1,one\nb,two\n";

    private WarmUp() {}

    /** Nothing waits for it, and its failure is no failure of the call. */
    static void start() {
        Thread.ofPlatform()
                .daemon()
                .name("tenon-warm-up")
                .uncaughtExceptionHandler((_, _) -> {})
                .start(WarmUp::run);
    }

    static void run() {
        // An engine of its own takes nothing from the real join's memory limit.
        try (JoinEngine engine = JoinEngine.builder().threads(1).build()) {
            engine.join(stream(), stream())
                    .on("key")
                    .writeTo(Csv.standard().write(OutputStream.nullOutputStream(), "nowhere"));
        }
    }

    private static Source stream() {
        return Csv.standard().read(new ByteArrayInputStream(ROWS.getBytes(UTF_8)), "the warm-up");
    }
}
