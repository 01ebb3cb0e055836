package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HelpTest {
    @Test
    void namesItsVersion() {
        assertThat(Call.of("--version").lines()).singleElement().asString().startsWith("tenon ");
    }

    @Test
    void bashAcceptsTheCompletionScript() throws Exception {
        String script = String.join("\n", Call.of("completion").lines());
        assertThat(script).contains("--spreadsheet", "aggregate");
        assertThat(new ProcessBuilder("bash", "-n", "-c", script).start().waitFor())
                .isZero();
    }
}
