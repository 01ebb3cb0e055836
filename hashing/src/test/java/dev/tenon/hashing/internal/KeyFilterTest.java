package dev.tenon.hashing.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.internal.offheap.MemoryContext;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyFilterTest {
    @Test
    void aBloomFilterPassesAllThatWasAddedAndLittleElse() {
        try (MemoryContext memory = MemoryContext.standalone(1 << 20)) {
            SplittableRandom random = new SplittableRandom(1);
            long[] added = random.longs(5000).toArray();
            BloomFilter filter = new BloomFilter(memory, BloomFilter.idealBytes(added.length), 7);
            ProbeState state = new ProbeState(added.length);
            filter.clear(0);
            filter.add(added, added.length, state);

            for (int count : new int[] {0, 1, 31, 33, 64, 100, added.length}) {
                assertThat(filter.test(added, count, state)).isEqualTo(count);
                assertThat(Arrays.copyOf(state.rows, count))
                        .isEqualTo(IntStream.range(0, count).toArray());
            }
            assertThat(filter.test(random.longs(added.length).toArray(), added.length, state))
                    .isLessThan(added.length / 20);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, -100, Long.MIN_VALUE, Long.MAX_VALUE - 300, 1L << 32})
    void aBitmapPassesExactlyTheWordsThatWereAdded(long min) {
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
