package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An estimate guesses where the rows of a CSV file start. A user never learns of a guess that fails. */
class GuessedRowsTest extends WithFiles {
    private static final String ROWS = "1,plain,2\n".repeat(20_000);

    @ParameterizedTest
    @ValueSource(strings = {"inner", "left"})
    void aLongCellThatLooksLikeRowsAddsNothing(String type) {
        left("shop,note,amount\n" + ROWS + "1,\"" + ROWS + "\",5\n" + ROWS);
        right("shop\n1\n");

        assertThat(Call.of("aggregate", left, right, "--on=shop", "--agg=count(*),sum(amount)", "--type", type)
                        .out())
                .isEqualTo("count(*),sum(amount)\n40001,80005\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,plain,many\n", "1,plain\n"})
    void anErrorNamesItsLine(String row) {
        left("shop,note,amount\n" + ROWS + row + ROWS);
        right("shop\n1\n");

        assertThat(Call.of("aggregate", left, right, "--on=shop", "--agg=sum(amount)")
                        .err())
                .containsPattern("line 20,?002");
    }
}
