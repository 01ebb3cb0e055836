package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SpillTest extends WithFiles {
    private Path spill;

    @BeforeEach
    void makeFolder() throws IOException {
        spill = Files.createDirectory(folder.resolve("spill"));
    }

    @Test
    void namesAMissingFolder() {
        assertFailsCleanly(spill.resolve("absent"), "1g", "absent", "there is no such folder");
    }

    @Test
    void namesAFolderThatIsAFile() {
        assertFailsCleanly(right, "1g", "cannot create a spill file", "right.csv");
    }

    @Test
    void namesAnUnwritableFolder() {
        assumeFalse(!spill.toFile().setReadOnly() || Files.isWritable(spill), "this user may write anywhere");
        assertFailsCleanly(spill, "1g", spill.toString(), "permission denied");
    }

    @Test
    void stopsAtTheSpillLimit() {
        assertFailsCleanly(spill, "1m", "spill limit of 1 MiB");
    }

    @Test
    void needsNoDiskForAJoinThatFits() {
        assertThat(joinOnId("--spill-dir", spill.resolve("absent"), "--spill-limit", 0, "--count")
                        .lines())
                .containsExactly("2");
    }

    private void assertFailsCleanly(Path spillFolder, String spillLimit, String... words) {
        left(ids(1_000_000));
        Path output = file("out.csv", "precious");
        Object[] limits = {"--memory", "8m", "--spill-dir", spillFolder, "--spill-limit", spillLimit};
        Call.of("join", left, left, "--on", "id", limits, "-o", output).assertFails(1, words);
        assertThat(output).hasContent("precious");
        assertThat(spill).isEmptyDirectory();
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("left.csv", "right.csv", "out.csv", "spill");
    }
}
