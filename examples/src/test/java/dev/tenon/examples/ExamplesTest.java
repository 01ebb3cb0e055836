package dev.tenon.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class ExamplesTest {
    private static List<String> printedBy(Executable example) {
        PrintStream before = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        try {
            assertDoesNotThrow(example);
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

    @Test
    void hostEngineFinishesAfterGivingMemoryBack() {
        assertThat(printedBy(HostEngine::main)).containsExactly("409600 rows, gave memory back: true");
    }

    @Test
    void ownSourceSkipsSplits() {
        assertThat(printedBy(OwnSource::main)).containsExactly("2 rows from 2 splits");
    }

    @Test
    void recordsKeepTheirTypes() {
        assertThat(printedBy(Records::main))
                .containsExactly("Sale[name=Ada, day=2026-05-01]", "Sale[name=Ada, day=2026-05-04]", "1950 cents");
    }

    @Test
    void priceServiceAnswersInTheOrderAsked() {
        assertThat(printedBy(PriceService::main)).containsExactly("washer 5", "bolt 40");
    }

    @Test
    void databaseStoresTheLargeOrder() {
        assertThat(printedBy(Database::main)).containsExactly("[Ada, 900]");
    }

    @Test
    void arrowStreamsCarryAResultOutAndIn() {
        assertThat(printedBy(ArrowStreams::main)).containsExactly("name\tcity", "Bo\tOslo");
    }

    @Test
    void clusterEstimateEndsExact() {
        assertThat(printedBy(ClusterEstimate::main)).containsExactly("100800 cents");
    }
}
