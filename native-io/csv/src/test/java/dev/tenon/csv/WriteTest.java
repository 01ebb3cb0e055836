package dev.tenon.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WriteTest extends Harness {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final PrintStream stream = new PrintStream(new BufferedOutputStream(bytes), false, UTF_8);

    @Test
    void quotesOnlyWhereNeeded() {
        Chunk chunk = chunkOf(
                List.of(cells("01001", " é ", null), cells("a,b", "5\"", ""), cells("12345678\n", "\r", "12345678")));
        assertThat(write(CSV.nullText("NA"), textColumns("a", "b,\"", "\uFEFF"), chunk))
                .isEqualTo(
                        "a,\"b,\"\"\",\"\uFEFF\"\n01001, é ,\n\"a,b\",\"5\"\"\",\"\"\n\"12345678\n\",\"\r\",12345678\n");
    }

    /** After many chunks the writer guesses that nothing needs quotes. Each kind of cell that does comes first after such a stretch. */
    @Test
    void aCellThatNeedsQuotesGetsThemAfterManyThatDoNot() {
        String plain = "a cell that is longer than a vector of 32 bytes";
        List<Chunk> chunks = new ArrayList<>();
        StringBuilder expected = new StringBuilder();
        for (String special : List.of(",", "\"", "\n", "\r", "", plain + ",", "," + plain)) {
            for (int chunk = 0; chunk < 70; chunk++) {
                chunks.add(chunkOf(List.of(cells(plain, null), cells("x", "y"))));
                expected.append(plain).append(",\nx,y\n");
            }
            chunks.add(chunkOf(List.of(cells("x", plain), cells("y", special))));
            expected.append("x,")
                    .append(plain)
                    .append("\ny,\"")
                    .append(special.replace("\"", "\"\""))
                    .append("\"\n");
        }
        assertThat(write(CSV.header(false), textColumns("a", "b"), chunks.toArray(Chunk[]::new)))
                .isEqualTo(expected.toString());
    }

    @Test
    void everyTypeIsSpelled() {
        Schema schema = new Schema(Stream.of(
                        DataType.BOOLEAN,
                        DataType.INT8,
                        DataType.INT16,
                        DataType.INT32,
                        DataType.INT64,
                        DataType.decimal(9, 2),
                        DataType.decimal(38, 1),
                        DataType.DATE,
                        DataType.timestamp(TimeUnit.MILLISECONDS),
                        DataType.FLOAT,
                        DataType.DOUBLE,
                        DataType.BINARY)
                .map(type -> new Field(type.toString(), type, true))
                .toList());
        Chunk chunk = chunk(PhysicalType.of(schema), 2);
        chunk.size = 2;
        for (int column = 0; column < schema.size(); column++) {
            chunk.vectors[column].values()[0] = column < 9 ? 1 : Double.doubleToLongBits(-0.5);
            chunk.vectors[column].setNull(1);
        }
        chunk.vectors[6].lanes[1][0] = 1;
        put(chunk.vectors[11], 0, new byte[] {'a', 0, (byte) 0xFF, ',', '"', '\\'});
        assertThat(write(CSV.header(false), schema, chunk))
                .isEqualTo("true,1,1,1,1,0.01,1844674407370955161.7,1970-01-02,1970-01-01 00:00:00.001,-0.5,-0.5,"
                        + "\"a\\x00\\xFF,\\x22\\x5C\"\n,,,,,,,,,,,\n");
    }

    @Test
    void aRowOfOneNullIsNoBlankLine() {
        assertThat(write(CSV, textColumns("a"), chunkOf(List.of(cells((String) null)))))
                .isEqualTo("a\n\"\"\n");
    }

    @Test
    void aRowLongerThanTheBufferTakesNoMoreMemory() {
        String plain = "x".repeat(300_000);
        Chunk chunk = chunkOf(List.of(cells("1", "2", "3"), cells(plain, null, "\"".repeat(100_000))));
        assertThat(write(CSV.header(false), textColumns("a", "b", "c"), chunk))
                .isEqualTo("1,2,3\n" + plain + ",," + "\"".repeat(200_002) + "\n");
        assertThat(memory.budget().peak()).isLessThanOrEqualTo(BUFFER_BYTES);
    }

    @Test
    void aStreamSeesNothingBeforeTheFirstRowsAndThoseAtOnce() {
        try (Output output = open(CSV.write(stream, "out"), textColumns("a"))) {
            Output.Writer writer = output.writer(3);
            stream.flush();
            assertThat(bytes.size()).isZero();
            writer.write(chunkOf(List.of(cells("1"))));
            assertThat(bytes.toString(UTF_8)).isEqualTo("a\n1\n");
        }
    }

    @Test
    void anEmptyResultHasAHeaderOnlyIfCommittedAndTheStreamStaysOpen() {
        open(CSV.write(stream, "out"), textColumns("failed")).close();
        try (Output output = open(CSV.write(stream, "out"), textColumns("a", "b"))) {
            output.commit();
        }
        assertThat(bytes.toString(UTF_8)).isEqualTo("a,b\n");
        stream.print("more");
        assertThat(stream.checkError()).isFalse();
    }

    @Test
    void aFailedWriteKeepsItsCauseAndFailsTheCommit() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        for (OutputStream broken : List.of(closed, new PrintStream(closed, false, UTF_8))) {
            try (Output output = open(CSV.write(broken, "out"), textColumns("a"))) {
                assertThatThrownBy(() -> output.writer(0).write(chunkOf(List.of(cells("1")))))
                        .isExactlyInstanceOf(TenonException.class)
                        .hasMessageStartingWith("writing out failed")
                        .hasCauseInstanceOf(IOException.class);
                assertThatThrownBy(output::commit).hasCauseInstanceOf(IOException.class);
            }
        }
    }

    private String write(Csv csv, Schema schema, Chunk... chunks) {
        try (Output output = open(csv.write(stream, "out"), schema)) {
            List.of(chunks).forEach(output.writer(0)::write);
            output.commit();
        }
        return bytes.toString(UTF_8);
    }
}
