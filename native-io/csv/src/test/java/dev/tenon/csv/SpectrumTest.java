package dev.tenon.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.memory.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The cases of maxogden/csv-spectrum. Each expected parse is a JSON list of flat objects of strings. */
class SpectrumTest extends Harness {
    private static final Pattern JSON_STRING = Pattern.compile("\"((?:[^\"\\\\]|\\\\.)*)\"");

    @Test
    void everyCaseParsesAsPublished() throws IOException {
        Path spectrum = Path.of(System.getProperty("tenon.root", "."), "../shared/data/csv-spectrum");
        assumeTrue(Files.isDirectory(spectrum), "csv-spectrum is not at " + spectrum);
        List<Path> cases;
        try (Stream<Path> files = Files.list(spectrum.resolve("csvs"))) {
            cases = files.toList();
        }
        assertThat(cases).isNotEmpty();
        for (Path path : cases) {
            Source source = CSV.read(path);
            List<String> namesAndValues = new ArrayList<>();
            for (List<String> row : read(source)) {
                for (int column = 0; column < row.size(); column++) {
                    namesAndValues.add(source.schema().field(column).name());
                    namesAndValues.add(Objects.requireNonNullElse(row.get(column), ""));
                }
            }
            Path json = spectrum.resolve("json/" + path.getFileName().toString().replace(".csv", ".json"));
            assertThat(JSON_STRING
                            .matcher(Files.readString(json))
                            .results()
                            .map(match -> match.group(1).translateEscapes()))
                    .as("%s", path)
                    .containsExactlyElementsOf(namesAndValues);
        }
    }
}
