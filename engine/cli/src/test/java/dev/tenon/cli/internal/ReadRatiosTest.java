package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.engine.ReadRatio;
import org.junit.jupiter.api.Test;

class ReadRatiosTest extends WithFiles {
    @Test
    void theSecondRatioHoldsAfterOverflowAndOneStandsForBoth() {
        ReadRatios.Parser parser = new ReadRatios.Parser();
        assertThat(parser.convert("1:2,5:0")).isEqualTo(new ReadRatios(new ReadRatio(1, 2), new ReadRatio(5, 0)));
        assertThat(parser.convert("3:1")).isEqualTo(parser.convert("3:1,3:1"));
    }

    @Test
    void tuningAnEarlyJoinChangesNoRow() {
        joinOnId("--algorithm", "pr-join", "--read-ratio", "0:1,999999999:1", "--gamma", "0.5", "--select", "name")
                .assertRows("name", "Ada", "Bo");
    }
}
