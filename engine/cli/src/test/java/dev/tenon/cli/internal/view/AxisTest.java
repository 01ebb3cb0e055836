package dev.tenon.cli.internal.view;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AxisTest {
    @ParameterizedTest
    @CsvSource({
        "0,0",
        "-3,17",
        "1e9,1000000001",
        "1e-300,2e-300",
        "4.9e-324,4.9e-324",
        "-1.7e308,1.7e308",
        "1e308,1.79e308"
    })
    void hasFewTicksAndHoldsAnyFiniteRange(double least, double most) {
        Axis axis = Axis.between(least, most);
        assertThat(axis.ticks())
                .hasSizeLessThan(10)
                .extracting(Axis.Tick::label)
                .doesNotHaveDuplicates();
        assertThat(axis.least()).isLessThanOrEqualTo(least);
        assertThat(axis.most()).isGreaterThanOrEqualTo(most);
    }

    @Test
    void shortensTheLabelsOfLargeNumbers() {
        assertThat(Axis.between(0, 2.4e9).ticks())
                .extracting(Axis.Tick::label)
                .containsExactly("0", "0.5B", "1.0B", "1.5B", "2.0B", "2.5B");
    }

    @Test
    void cutsOneVeryWideIntervalAndIgnoresWhatIsNoNumber() {
        Axis axis = Axis.covering(List.of(
                new Mark(10, 9, 11),
                new Mark(20, 19, 21),
                new Mark(15, -500, 530),
                new Mark(Double.NaN, Double.NaN, Double.NaN)));
        assertThat(axis.ticks()).extracting(Axis.Tick::label).containsExactly("5", "10", "15", "20", "25");
    }
}
