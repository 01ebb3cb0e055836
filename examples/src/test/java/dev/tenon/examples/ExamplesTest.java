package dev.tenon.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExamplesTest {
    private static List<String> printedBy(Runnable example) {
        PrintStream before = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        try {
            example.run();
        } finally {
            System.setOut(before);
        }
        return printed.toString(UTF_8).lines().toList();
    }

    @Test
    void firstJoinPadsTheOrderWithoutACustomer() {
        assertThat(printedBy(FirstJoin::main))
                .containsExactlyInAnyOrder("Acme 12.5", "Bolt 40.0", "Bolt 7.25", "null 99.0");
    }

    @Test
    void ownColumnsAddsUpEverySale() {
        assertThat(printedBy(OwnColumns::main)).containsExactly("revenue 175000000");
    }

    @Test
    void errorBarsHoldTheExactMean() {
        assertThat(printedBy(ErrorBars::main)).hasSize(2).allSatisfy(line -> {
            String[] words = line.split(" ", -1);
            assertThat(999.5).isStrictlyBetween(Double.valueOf(words[1]), Double.valueOf(words[3]));
        });
    }

    @Test
    void chainedFilesSumsExactly() {
        assertThat(printedBy(ChainedFiles::main)).containsExactly("0.30 from 2 rows");
    }

    @Test
    void littleMemorySpills() {
        assertThat(printedBy(LittleMemory::main)).containsExactly("4000000 rows, spilled: true");
    }
}
