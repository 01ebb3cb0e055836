package dev.tenon.excel;

import static dev.tenon.excel.WorkbookBytes.number;
import static dev.tenon.excel.WorkbookBytes.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.tenon.memory.DataException;
import dev.tenon.memory.Source;
import dev.tenon.testing.FormatHarness;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checksums would stop nearly all damage to an archive, so it is the parts that are damaged, before they are zipped. Jazzer runs only with {@code JAZZER_FUZZ=1}. */
class ExcelFuzzTest extends FormatHarness {
    private static final Map<String, String> PARTS = new WorkbookBytes()
            .sharing("id", "_x0041_")
            .sheet(
                    "a",
                    "<c r='A1' t='s'><v>0</v></c>" + texts("b", "c"),
                    number("45322.5", 2) + number("7", 5) + "<c t='s'><v>1</v></c>",
                    number("0.5", 3) + "<c t='b'><v>1</v></c><c r='D3'><f t='array' ref='D3:D4'>A1</f><v>2</v></c>",
                    number("1.5", 4)
                            + "<c r='B4'><f t='shared' si='0' ref='B4:C4'>A1+$B$2</f><v>1</v></c><c r='C4'><f t='shared' si='0'/><v>1</v></c>")
            .parts();

    @MethodSource("seeds")
    @FuzzTest(maxDuration = "2m")
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1")
    @Timeout(900)
    void readsAnyBytes(byte[] bytes) throws IOException {
        readUntrusted(bytes, ExcelFuzzTest::read);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void damageToAPartIsAClearErrorOrOtherValues(byte[] seed) throws IOException {
        readDamaged(seed, 100, ExcelFuzzTest::read);
    }

    @Test
    void damageToTheArchiveIsAClearErrorOrTheSameValues() throws IOException {
        readDamaged(WorkbookBytes.zipped(PARTS), 100, Excel.standard()::read);
    }

    @Test
    void aSheetWithoutANameIsAClearError(@TempDir Path folder) throws IOException {
        Map<String, String> parts = new LinkedHashMap<>(PARTS);
        parts.replaceAll((_, text) -> text.replace("<sheet name='a'", "<sheet"));
        Path file = Files.write(folder.resolve("nameless.xlsx"), WorkbookBytes.zipped(parts));
        assertThatThrownBy(() -> Excel.standard().read(file))
                .isInstanceOf(DataException.class)
                .hasMessageContaining("a sheet has no name");
    }

    /** The parts, a line each. */
    static Stream<byte[]> seeds() {
        return Stream.of(String.join("\n", PARTS.values()).getBytes(UTF_8));
    }

    private static Source read(Path lines) {
        try {
            Iterator<String> texts =
                    new String(Files.readAllBytes(lines), UTF_8).lines().iterator();
            Map<String, String> parts = new LinkedHashMap<>(PARTS);
            parts.replaceAll((_, text) -> texts.hasNext() ? texts.next() : text.substring(1));
            return Excel.standard().read(Files.write(lines, WorkbookBytes.zipped(parts)));
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
