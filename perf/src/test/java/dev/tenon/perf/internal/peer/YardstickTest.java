package dev.tenon.perf.internal.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class YardstickTest {
    @Test
    void isSkippedWithANoteWhereNoCompilerExists() {
        List<String> notes = new ArrayList<>();
        assertThat(Yardstick.compile(List.of("no-such-compiler"), 2, notes::add))
                .isEmpty();
        assertThat(notes).singleElement().asString().contains("skipping", "gcc");
    }
}
