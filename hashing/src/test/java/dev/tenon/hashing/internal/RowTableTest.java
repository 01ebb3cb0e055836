package dev.tenon.hashing.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowTableTest {
    private static final int BATCH = 97;

    @AutoClose
    private final MemoryContext memory = MemoryContext.standalone(1 << 30);

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @ValueSource(ints = {32, 40, 72, 200})
    void findsEachRowWholeAndNoOther(int slotBytes) {
        long[] words = LongStream.concat(LongStream.of(0, 1, -1, Long.MIN_VALUE), random.longs(20_000))
                .toArray();
        RowTable table = filled(words, slotBytes);
        assertThat(table.seal()).isTrue();

        long[] sought = Arrays.stream(words)
                .flatMap(word -> LongStream.of(word, random.nextLong()))
                .toArray();
        RowTableReader reader = new RowTableReader(table, memory, BATCH);
        ProbeState state = new ProbeState(BATCH);
        int[] timesFound = new int[sought.length];
        for (int from = 0; from < sought.length; from += BATCH) {
            long[] batch = Arrays.copyOfRange(sought, from, Math.min(from + BATCH, sought.length));
            reader.find(batch, batch.length, state);
            for (int i = state.nextCandidates() - 1; i >= 0; i--) {
                int row = state.isOneToOne() ? i : state.rows[i];
                timesFound[from + row]++;
                for (int at = 0; at < slotBytes; at += Long.BYTES) {
                    assertThat(Raw.getLong(state.values[i] + at)).isEqualTo(batch[row] + at);
                }
            }
        }
        assertThat(timesFound)
                .isEqualTo(IntStream.range(0, sought.length)
                        .map(row -> 1 - row % 2)
                        .toArray());
    }

    @Test
    void anyDuplicateFailsIt() {
        for (int attempt = 0; attempt < 200; attempt++) {
            long[] words = random.longs(500).toArray();
            words[random.nextInt(250)] = words[random.nextInt(250, 500)];
            assertThat(filled(words, 32).seal()).isFalse();
        }
        assertThat(filled(new long[5000], 32).hasFailed()).isTrue();
    }

    /** Each row holds its word plus the offset, in every field. Several threads insert. */
    private RowTable filled(long[] words, int slotBytes) {
        RowTable table = new RowTable(memory, words.length, slotBytes, random.nextLong());
        for (long piece = 0; table.clear(piece); piece++) {}
        long first =
                memory.allocate((long) words.length * slotBytes, "the rows").address();
        for (long at = 0; at < (long) words.length * slotBytes; at += Long.BYTES) {
            Raw.putLong(first + at, words[(int) (at / slotBytes)] + at % slotBytes);
        }
        IntStream.range(0, Math.ceilDiv(words.length, BATCH)).parallel().forEach(batch -> {
            long[] rows = LongStream.range((long) batch * BATCH, Math.min(words.length, (batch + 1L) * BATCH))
                    .map(row -> first + row * slotBytes)
                    .toArray();
            table.insert(rows, Arrays.stream(rows).map(_ -> slotBytes).toArray(), rows.length, new ProbeState(BATCH));
        });
        return table;
    }
}
