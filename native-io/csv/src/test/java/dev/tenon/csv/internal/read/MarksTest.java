package dev.tenon.csv.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.internal.BlockPool;
import dev.tenon.memory.internal.MemoryBudget;
import dev.tenon.memory.internal.MemoryGrantor;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Simd;
import dev.tenon.memory.internal.Workspace;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MarksTest {
    private static final int BLOCKS = 200;
    private static final int BYTES = BLOCKS * Marks.BLOCK_BYTES;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bothTwinsMarkExactlyTheirCharacters(boolean simd) {
        assumeTrue(!simd || Simd.ENABLED, Simd::describe);
        Marks marks = new Marks(Dialect.STANDARD, BLOCKS);
        Random random = new Random(1);
        try (BlockPool pool = new BlockPool(0);
                Workspace workspace = new Workspace(new MemoryBudget(1 << 20, MemoryGrantor.UNLIMITED), pool)) {
            long address = workspace.allocate(BYTES + 1, "text").address() + 1;
            long[][] expected = new long[3][BLOCKS];
            for (int at = 0; at < BYTES; at++) {
                // Half are one bit away from a mark, which is what fools a careless search.
                int kind = random.nextInt(3);
                int flip = random.nextBoolean() ? 0 : 1 << random.nextInt(8);
                Raw.putByte(address + at, (byte) ("\",\n".charAt(kind) ^ flip));
                expected[kind][at / Long.SIZE] |= flip == 0 ? 1L << at : 0;
            }
            marks.find(address, BLOCKS, simd);
            assertThat(new long[][] {marks.quotes, marks.separators, marks.lineEnds})
                    .isDeepEqualTo(expected);
        }
    }
}
