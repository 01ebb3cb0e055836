package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each command of {@code docs/recipes.md} on the files that the page shows, and compares what it prints with the page. */
class RecipesTest {
    private static final Path PAGE = Path.of(System.getProperty("tenon.root", "../.."), "docs/recipes.md");

    /** A command after its prompt, and the lines up to the next. */
    private static final Pattern COMMAND = Pattern.compile("^\\$ (.*)\n((?:(?!\\$ |```).*\n)*)", Pattern.MULTILINE);

    private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|(\\S+)");

    @Test
    void everyRecipePrintsWhatThePageShows(@TempDir Path folder) throws IOException {
        int recipes = 0;
        for (MatchResult command :
                COMMAND.matcher(Files.readString(PAGE)).results().toList()) {
            List<String> words = WORD.matcher(command.group(1))
                    .results()
                    .map(word -> word.group(3) != null
                            ? word.group(3)
                            : word.group().substring(1, word.group().length() - 1))
                    .map(word -> word.endsWith(".csv") ? folder.resolve(word).toString() : word)
                    .toList();
            if (words.getFirst().equals("cat")) {
                Files.writeString(Path.of(words.getLast()), command.group(2));
            } else {
                Call call = Call.of(words.subList(1, words.size()).toArray());
                assertThat(call.out() + call.err()).as(command.group(1)).isEqualTo(command.group(2));
                recipes++;
            }
        }
        assertThat(recipes).isEqualTo(10);
    }
}
