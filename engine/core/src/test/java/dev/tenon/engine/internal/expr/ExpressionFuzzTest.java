package dev.tenon.engine.internal.expr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Jazzer runs only with {@code JAZZER_FUZZ=1}, since its agent would slow all other tests. The inputs that were kept always do. */
class ExpressionFuzzTest {
    private static final JoinEngine ENGINE =
            JoinEngine.builder().threads(1).memoryLimit(64 << 20).build();

    @AfterAll
    static void close() {
        ENGINE.close();
    }

    /** The first line is a condition, and the rest a cell that it may read. Either gives a count or a clear error. */
    @FuzzTest(maxDuration = "2m")
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1")
    void runsAnyCondition(byte[] bytes) {
        String[] lines = (new String(bytes, UTF_8) + "\n").split("\n", 3);
        Table table = Table.builder()
                .column("k", Column.ofInts(1, 2))
                .column("i", Column.ofLongs(Long.MIN_VALUE, 0))
                .column("f", Column.ofDoubles(Double.NaN, 1.5))
                .column("s", Column.ofStrings("a", null))
                .column("c", Column.ofValues(DataType.CELL, List.of(lines[1], "NA")))
                .column("d", Column.ofValues(DataType.DATE, List.of(LocalDate.EPOCH, LocalDate.of(9999, 12, 31))))
                .build();
        Table keys = Table.builder().column("k", Column.ofInts(1, 2)).build();
        try {
            assertThat(ENGINE.join(table, keys).on("k").where(lines[0]).count()).isBetween(0L, 2L);
        } catch (TenonException refused) {
            assertThat(refused.getMessage()).doesNotContainPattern("\\p{Cntrl}");
        }
        assertThat(ENGINE.memoryInUse()).isZero();
    }

    @Test
    void keptInputsPass() throws Exception {
        try (Stream<Path> inputs = Files.list(Path.of(getClass()
                .getResource("ExpressionFuzzTestInputs/runsAnyCondition")
                .toURI()))) {
            for (Path input : inputs.toList()) {
                runsAnyCondition(Files.readAllBytes(input));
            }
        }
    }
}
