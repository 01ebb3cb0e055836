package dev.tenon.arrow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several readers of one file. They take turns on one thread, so each pauses while the others go on. */
class FileScanTest extends ArrowHarness {
    @ParameterizedTest
    @ValueSource(ints = {1, 7})
    void allReadersGetRowsHoweverFewTheBatchesAndNoneWaitsForOneThatPauses(int batches) throws IOException {
        int rows = 2100 / batches;
        IpcBytes bytes =
                new IpcBytes(Field.nullable("long", new ArrowType.Int(64, true))).compressed(IpcBytes.LINKED_LZ4);
        for (long batch = 0; batch < batches; batch++) {
            bytes.batch(longs(LongStream.range(batch * rows, (batch + 1) * rows).toArray()));
        }
        withScan(read(bytes.file(8)), List.of(0, ScanRequest.ROW_NUMBER), 3, (scan, chunk) -> {
            List<Scan.Reader> readers =
                    IntStream.range(0, 3).mapToObj(scan::reader).toList();
            int[] counts = new int[3];
            List<Long> values = new ArrayList<>();
            for (int turn = 0; ; turn++) {
                int worker = turn % (turn < 6 ? 3 : 2);
                Step step = readers.get(worker).read(chunk);
                if (step == Step.DONE) {
                    break;
                }
                assertThat(step).isEqualTo(Step.WORKED);
                counts[worker] += chunk.size;
                for (int row = 0; row < chunk.size; row++) {
                    assertThat(chunk.vectors[1].values()[row])
                            .isEqualTo(chunk.vectors[0].values()[row]);
                    values.add(chunk.vectors[0].values()[row]);
                }
            }
            assertThat(counts).doesNotContain(0);
            assertThat(values)
                    .containsExactlyElementsOf(LongStream.range(0, 2100).boxed().toList());
            assertThat(scan.progress()).isEqualTo(1);
        });
    }

    @Test
    void stringsKeepTheirCodesUnlessTheirDictionaryHasANull() throws IOException {
        IpcBytes bytes = new IpcBytes(encoded("kept", 1), encoded("converted", 2))
                .dictionary(1, false, strings("", "one"))
                .dictionary(1, true, strings("from a delta"))
                .dictionary(2, false, strings("a", null))
                .batch(ints(2, null, 0, 1), ints(0, 1, null, 0));
        assertThat(rows(read(bytes.file(8)))).containsExactly("from a delta|a", "null|null", "|null", "one|a");
        withReader(read(bytes.file(8)), List.of(1, ScanRequest.ROW_NUMBER, 0), (reader, chunk) -> {
            while (chunk.size == 0) {
                assertThat(reader.read(chunk)).isEqualTo(Step.WORKED);
            }
            assertThat(chunk.vectors[0].dictionary(chunk.size)).isNull();
            assertThat(chunk.vectors[2].dictionary(chunk.size)).isNotNull();
            assertThat(chunk.vectors[2].codes()).startsWith(2, 0, 0, 1);
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 2, Integer.MIN_VALUE})
    void refusesACodeOutsideItsDictionary(int code) throws IOException {
        IpcBytes bytes = new IpcBytes(encoded("text", 1))
                .dictionary(1, false, strings("a", "b"))
                .batch(ints(0, code));
        assertThatThrownBy(() -> rows(read(bytes.file(8)))).hasMessageContainingAll("damaged", "not in its dictionary");
    }
}
