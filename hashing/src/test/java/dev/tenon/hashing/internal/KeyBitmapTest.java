package dev.tenon.hashing.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.internal.offheap.MemoryContext;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyBitmapTest {
    @ParameterizedTest
    @ValueSource(longs = {0, -100, Long.MIN_VALUE, Long.MAX_VALUE - 300, 1L << 32})
    void passesExactlyTheWordsThatWereAdded(long min) {
        SplittableRandom random = new SplittableRandom(min);
        for (int range = 1; range <= 300; range++) {
            try (MemoryContext memory = MemoryContext.standalone(1 << 20)) {
                KeyBitmap bitmap = new KeyBitmap(memory, min, min + range - 1);
                ProbeState state = new ProbeState(300);
                long[] added = random.longs(range, min, min + range).toArray();
                bitmap.clear(0);
                bitmap.add(added, added.length, state);
                Set<Long> expected = Arrays.stream(added).boxed().collect(Collectors.toSet());

                // Some differ from a member only in their upper half or their sign.
                long[] words = random.longs(range, -20, range + 20L)
                        .map(offset -> min + offset + (random.nextInt(4) == 0 ? 1L << random.nextInt(31, 64) : 0))
                        .toArray();
                int passed = bitmap.test(words, words.length, state);

                assertThat(Arrays.copyOf(state.rows, passed))
                        .isEqualTo(IntStream.range(0, range)
                                .filter(row -> expected.contains(words[row]))
                                .toArray());
            }
        }
    }
}
