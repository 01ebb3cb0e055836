package dev.tenon.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.tenon.memory.DataException;
import dev.tenon.memory.Row;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files read as drawn blocks, against the ordinary scan. */
class BlocksTest extends Harness {
    private static final String MANY_ROWS = "a,b\n" + "1,2\n".repeat(10_000);

    @Test
    void everyRowComesOnceInTheGroupOfTheBlockThatItStartsIn() throws IOException {
        for (int seed = 0; seed < 100; seed++) {
            Random random = new Random(seed);
            String text = RandomCsv.document(random, 1 + random.nextInt(seed % 10 == 0 ? 90 : 5));
            Source source = CSV.header(false).read(file(text));
            try (SampleBlocks blocks = cut(source, random.nextInt(4000))) {
                List<Row> expected = withGroups(scan(source, request(source), true), text, blocks.count(), seed);
                assertThat(readInRounds(source, blocks, seed))
                        .as("seed %d", seed)
                        .isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"a,b", "a,b\n", "a,b\n1,2", "\uFEFF\n\"a\nb\",c\r\n\r\n1,2\r\n3,\"\"\r", "a\n\n\n1\n\n"})
    void headersAndEndsReadAsUsual(String text) throws IOException {
        assertReadsAsUsual(CSV.read(file(text)), 0);
    }

    @Test
    void guessedBlocksGiveTheUsualRowsOrFail() throws IOException {
        int failed = 0;
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            String text = seed % 4 == 0 ? RandomCsv.damaged(random) : RandomCsv.document(random, 1 + random.nextInt(5));
            Source source = CSV.header(false).read(file(text));
            try {
                assertGuessesRight(source, seed);
            } catch (DataException _) {
                failed++;
            }
        }
        assertThat(failed).isBetween(1, 160);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"1,plain\n", "\"1\",\"a, \"\"b\"\" c\"\r\n", "1,\"two\nlines\"\n", "1,5\" disk\n", "\"\",\"\"\n"
            })
    void usualQuotingIsGuessedRight(String row) throws IOException {
        assertGuessesRight(CSV.read(file("a,b\n" + row.repeat(3001))), 1);
    }

    @Test
    void aGuessInsideALongCellIsFoundOut() throws IOException {
        Source source = CSV.read(file("a,b\nx,\"" + MANY_ROWS + "\"\n3,4\n"));
        assertThatThrownBy(() -> assertGuessesRight(source, 1)).isInstanceOf(DataException.class);
    }

    private void assertGuessesRight(Source source, int seed) {
        BlockOptions guessing = new BlockOptions(Long.MAX_VALUE, () -> true);
        try (SampleBlocks blocks = requireNonNull(((Scannable) source).cut(request(List.of(), 1, 1, 0), guessing))) {
            List<Row> guessed = readInRounds(source, blocks, seed);
            List<Row> usual = new ArrayList<>();
            assertThat(catchThrowable(() -> usual.addAll(scan(source, request(source), true))))
                    .as("seed %d", seed)
                    .isNull();
            assertThat(guessed.stream()
                            .map(row ->
                                    row.cells().subList(1, row.cells().size()).toString())
                            .sorted()
                            .toList())
                    .as("seed %d", seed)
                    .isEqualTo(usual.stream()
                            .map(row -> row.cells().toString())
                            .sorted()
                            .toList());
        }
    }

    @Test
    void aLongCellThatLooksLikeRowsIsOneCell() throws IOException {
        String row = "x,\"" + MANY_ROWS + "\"";
        Source source = CSV.read(file("a,b\n" + row + "\n3,4\n" + "y".repeat(20_000) + ",5\n" + row));
        for (int seed = 0; seed < 4; seed++) {
            assertReadsAsUsual(source, seed);
        }
    }

    @Test
    void damageFailsTheBlocksIfItFailsTheOrdinaryScan() throws IOException {
        for (int seed = 0; seed < 30; seed++) {
            int drawSeed = seed;
            Source source = CSV.read(file(RandomCsv.damaged(new Random(seed))));
            if (catchThrowable(() -> read(source)) == null) {
                assertReadsAsUsual(source, seed);
            } else {
                assertThatThrownBy(() -> readInRounds(source, drawSeed))
                        .as("seed %d", seed)
                        .isInstanceOf(DataException.class);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1\n3,4\n", "1,2,3\n3,4\n", "\"\n\",\"2\"x\n3,4\n", "1,\"2\n"})
    void aFaultIsReportedAsUsual(String lastRows) throws IOException {
        Source source = CSV.read(file("a,b\n" + "\"1\n\",2\n".repeat(300) + lastRows));
        String usual = catchThrowable(() -> read(source)).getMessage();
        for (int seed = 0; seed < 4; seed++) {
            int drawSeed = seed;
            assertThatThrownBy(() -> readInRounds(source, drawSeed)).hasMessage(usual);
        }
    }

    @Test
    void anUnclosedQuoteIsBlamedWithoutHoldingTheRest() throws IOException {
        Source source = CSV.read(file("a,b\n\"" + MANY_ROWS));
        assertThatThrownBy(() -> readInRounds(source, 0)).hasMessageContaining("line 2: a quote in this row");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, BlockPermutation.GROUPS})
    void aFileThatChangesFailsTheNextScan(int blocksBefore) throws IOException {
        for (String changed : List.of(MANY_ROWS.substring(0, 20_000), MANY_ROWS + "3,4\n")) {
            Source source = CSV.read(file(MANY_ROWS));
            ScanRequest request = request(List.of(0), 3, 100, 4000);
            try (SampleBlocks blocks = cut(source, BUFFER_BYTES)) {
                if (blocksBefore > 0) {
                    read(blocks, request, new BlockPermutation(blocks.count(), 1, 0, blocksBefore));
                }
                file(changed);
                assertThatThrownBy(
                                () -> read(blocks, request, new BlockPermutation(blocks.count(), 1, blocksBefore, 64)))
                        .isInstanceOf(DataException.class)
                        .hasMessageContaining("changed while it was in use");
            }
        }
    }

    @Test
    void aReaderThatPausesHoldsUpNoOtherAndBlocksShareAChunk() throws IOException {
        Source source = CSV.read(file(MANY_ROWS));
        ScanRequest request = request(List.of(ScanRequest.SAMPLE_GROUP), 2, 1000, 4096);
        Chunk chunk = chunk(List.of(PhysicalType.WORD), 1000);
        try (SampleBlocks blocks = cut(source, BUFFER_BYTES);
                Scan scan = blocks.open(request, new BlockPermutation(blocks.count(), 1, 0, BlockPermutation.GROUPS))) {
            assertThat(scan.reader(0).read(chunk)).isEqualTo(Step.WORKED);
            assertThat(next(scan.reader(1), chunk)).isTrue();
            assertThat(Arrays.copyOf(chunk.vectors[0].values(), chunk.size)).contains(0, 1, 2, 3);
        }
    }

    @Test
    void blocksAreSmallUnlessTheirIndexWouldOutgrowItsMemory() throws IOException {
        try (SampleBlocks blocks = cut(CSV.read(file(MANY_ROWS)), BUFFER_BYTES)) {
            assertThat(blocks.count()).isEqualTo(512);
        }
        Source large = CSV.read(Files.writeString(folder.resolve("large.csv"), "a\n" + "123\n".repeat(1 << 20)));
        try (SampleBlocks blocks = cut(large, BUFFER_BYTES)) {
            assertThat(blocks.count()).isEqualTo(1024);
        }
        try (SampleBlocks blocks = cut(large, 8192)) {
            assertThat(blocks.count()).isEqualTo(480);
            assertThat(memory.budget().used()).isLessThanOrEqualTo(8192);
        }
    }

    private SampleBlocks cut(Source source, long indexBytes) {
        return requireNonNull(((Scannable) source).cut(request(List.of(), 1, 1, indexBytes), BlockOptions.EXACT));
    }

    private void assertReadsAsUsual(Source source, int seed) {
        assertThat(readInRounds(source, seed).stream()
                        .map(row -> new Row(
                                row.line(), row.cells().subList(1, row.cells().size()))))
                .as("seed %d", seed)
                .containsExactlyElementsOf(scan(source, request(source), true));
    }

    private List<Row> readInRounds(Source source, int seed) {
        try (SampleBlocks blocks = cut(source, BUFFER_BYTES)) {
            return readInRounds(source, blocks, seed);
        }
    }

    /** Reads all blocks in draws of any size, by any readers. A row's first cell is its group. */
    private List<Row> readInRounds(Source source, SampleBlocks blocks, int seed) {
        Random random = new Random(~seed);
        List<Integer> columns = new ArrayList<>(allColumns(source));
        columns.addFirst(ScanRequest.SAMPLE_GROUP);
        List<Row> rows = new ArrayList<>();
        assertThat(blocks.count() % BlockPermutation.GROUPS).isZero();
        for (long from = 0, to; from < blocks.count(); from = to) {
            to = Math.min(blocks.count(), from + random.nextLong(blocks.count() + 1));
            try (MemoryContext round = memory.child()) {
                ScanRequest request = new ScanRequest(
                        columns,
                        1 + random.nextInt(5),
                        1 + random.nextInt(37),
                        280 + random.nextInt(64 << random.nextInt(8)),
                        0,
                        false,
                        round,
                        this::wake,
                        _ -> {});
                rows.addAll(read(blocks, request, new BlockPermutation(blocks.count(), seed, from, to)));
                assertThat(round.budget().used()).isZero();
            }
        }
        rows.sort(Comparator.comparingLong(Row::line));
        return rows;
    }

    private List<Row> read(SampleBlocks blocks, ScanRequest request, BlockPermutation permutation) {
        try (Scan scan = blocks.open(request, permutation)) {
            return drain(scan, request, true);
        }
    }

    /** Works out each row's group from where its line starts, in a text without a header. */
    private static List<Row> withGroups(List<Row> rows, String text, long count, int seed) {
        byte[] bytes = text.getBytes(UTF_8);
        long[] lineStarts = LongStream.range(0, bytes.length)
                .filter(at -> at == 0 || bytes[(int) at - 1] == '\n')
                .toArray();
        int[] groups = new int[bytes.length];
        BlockPermutation order = new BlockPermutation(count, seed, 0, count);
        for (long position = 0; position < count; position++) {
            long block = order.blockAt(position);
            int start = (int) (block * (bytes.length / count) + Math.min(block, bytes.length % count));
            int length = (int) (bytes.length / count) + (block < bytes.length % count ? 1 : 0);
            Arrays.fill(groups, start, start + length, order.groupAt(position));
        }
        return rows.stream()
                .map(row -> {
                    List<String> cells = new ArrayList<>(row.cells());
                    cells.addFirst(Integer.toString(groups[(int) lineStarts[(int) row.line() - 1]]));
                    return new Row(row.line(), cells);
                })
                .toList();
    }
}
