package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.csv.Csv;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinType;
import dev.tenon.memory.Column;
import dev.tenon.memory.Source;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;

/** Reads copies of a file that are cut short or have a byte changed. Tests check every memory access. */
final class Damage {
    private static final int COPIES = Integer.getInteger("tenon.damage", 300);

    private Damage() {}

    static void check(byte[] whole, Path copy, Function<Path, Source> format) throws IOException {
        Random random = new Random(whole.length);
        Table keys = Table.builder().column("none", Column.ofLongs(-1)).build();
        int refused = 0;
        try (JoinEngine engine = JoinEngine.builder().memoryLimit(16 << 20).build()) {
            for (int round = 0; round < COPIES; round++) {
                boolean cut = round % 10 == 0;
                byte[] bytes = Arrays.copyOf(whole, cut ? random.nextInt(whole.length) : whole.length);
                if (!cut) {
                    bytes[random.nextInt(bytes.length)] = (byte) (random.nextBoolean() ? random.nextInt() : -1);
                }
                Files.write(copy, bytes);
                try {
                    engine.join(format.apply(copy), keys)
                            .on("id=none")
                            .type(JoinType.ANTI)
                            .writeTo(Csv.standard().write(OutputStream.nullOutputStream(), "nowhere"));
                    assertThat(cut)
                            .as("a file that was cut to %d bytes is read", bytes.length)
                            .isFalse();
                } catch (TenonException _) {
                    refused++;
                }
                assertThat(engine.memoryInUse()).isZero();
            }
        }
        assertThat(refused).isGreaterThan(COPIES / 10);
    }
}
