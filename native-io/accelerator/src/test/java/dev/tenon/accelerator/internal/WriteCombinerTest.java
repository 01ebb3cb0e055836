package dev.tenon.accelerator.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.io.ByteArrayOutputStream;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WriteCombinerTest {
    private static final int ROOM = 4096;
    private static final int GUARD = 0x55;

    @AutoClose
    private final MemoryContext memory = MemoryContext.standalone(1 << 24);

    private final SplittableRandom random = new SplittableRandom(1);

    @BeforeEach
    void needsTheLibrary() {
        assumeTrue(Accelerator.isAvailable(), Accelerator.describe());
    }

    @Test
    void rowsOfAnySizeArriveInOrderAndStayWithinTheRoom() {
        for (int attempt = 0; attempt < 200; attempt++) {
            long source = memory.allocate(2 * ROOM, "the rows").address();
            for (int at = 0; at < 2 * ROOM; at += Long.BYTES) {
                Raw.putLong(source + at, random.nextLong());
            }
            long[] rows =
                    random.longs(ROOM / Long.BYTES + 1, source, source + ROOM).toArray();
            long[] sizes = random.longs(rows.length, 1, 2 + random.nextInt(150))
                    .map(words -> words * Long.BYTES)
                    .toArray();
            long target = memory.allocate(2 * ROOM, "the destination").address();
            Raw.slice(target, 2 * ROOM).fill((byte) GUARD);
            long[] cursors = {target, target + ROOM, 0, 0};

            WriteCombiner combiner = new WriteCombiner(cursors, 0, memory);
            int taken = combiner.scatterRows(rows, sizes, 0, rows.length, new Upcoming());
            combiner.flush(combiner.fullDestination());

            ByteArrayOutputStream expected = new ByteArrayOutputStream();
            for (int row = 0; row < taken; row++) {
                expected.writeBytes(Raw.toArray(rows[row], sizes[row]));
            }
            assertThat(expected.size() + sizes[taken]).isGreaterThan(ROOM);
            assertThat(cursors).containsExactly(target + expected.size(), target + ROOM, taken, 0);
            assertThat(Raw.toArray(target, expected.size())).isEqualTo(expected.toByteArray());
            assertThat(Raw.toArray(cursors[0], 2L * ROOM - expected.size())).containsOnly(GUARD);
        }
    }
}
