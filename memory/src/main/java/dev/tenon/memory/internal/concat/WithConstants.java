package dev.tenon.memory.internal.concat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.scan.ValueRange;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * A source with more columns after its own, each of one value, such as those that the folders above a file name. A scan whose filter
 * rules a value out reads nothing, and does not open the source. Immutable.
 */
public final class WithConstants implements Scannable {
    /** A column and its value: a {@code Long} in the type's own unit, the bytes of text, or null. */
    public record Constant(Field field, @Nullable Object value) {
        private @Nullable String text() {
            return switch (value) {
                case null -> null;
                case byte[] bytes -> new String(bytes, UTF_8);
                case Long days
                when field.type().equals(DataType.DATE) ->
                    LocalDate.ofEpochDay(days).toString();
                default -> value.toString();
            };
        }

        private boolean isOutside(ValueRange range) {
            return value == null || ValueRange.isLess(value, range.min()) || ValueRange.isLess(range.max(), value);
        }
    }

    private final Scannable source;
    private final List<Constant> constants;
    private final int ownColumns;
    private final Schema schema;

    public WithConstants(Scannable source, List<Constant> constants) {
        this.source = source;
        this.constants = constants;
        this.ownColumns = source.schema().size();
        this.schema = new Schema(Stream.concat(
                        source.schema().fields().stream(), constants.stream().map(Constant::field))
                .toList());
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public String name() {
        return source.name();
    }

    @Override
    public List<String> format() {
        return source.format();
    }

    @Override
    public long estimatedRows() {
        return source.estimatedRows();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return column < ownColumns ? source.estimatedValueBytes(column) : Scannable.super.estimatedValueBytes(column);
    }

    @Override
    public boolean numbersRows() {
        return source.numbersRows();
    }

    @Override
    public boolean isRepeatable() {
        return source.isRepeatable();
    }

    @Override
    public boolean skipsByRange() {
        return true;
    }

    @Override
    public void requireReadable(int column) {
        if (column < ownColumns) {
            source.requireReadable(column);
        }
    }

    @Override
    public boolean isAllNull(int column) {
        return column < ownColumns && source.isAllNull(column);
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return source.readerBytes(own(columns));
    }

    @Override
    public Scan open(ScanRequest request) {
        return extended(request, source::open);
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        Scan sample = source.openSample(translate(request));
        return sample == null ? null : new ExtendedScan(sample, request);
    }

    @Override
    public boolean canBeCut() {
        return source.canBeCut();
    }

    @Override
    public @Nullable SampleBlocks cut(ScanRequest request, BlockOptions options) {
        SampleBlocks blocks = source.cut(translate(request), options);
        return blocks == null
                ? null
                : new SampleBlocks() {
                    @Override
                    public long count() {
                        return blocks.count();
                    }

                    @Override
                    public Scan open(ScanRequest round, BlockPermutation permutation) {
                        return extended(round, own -> blocks.open(own, permutation));
                    }

                    @Override
                    public void close() {
                        blocks.close();
                    }
                };
    }

    private Scan extended(ScanRequest request, Function<ScanRequest, Scan> opener) {
        Map<String, @Nullable String> texts = new HashMap<>();
        constants.forEach(constant -> texts.put(constant.field.name(), constant.text()));
        boolean ruledOut = !request.filter().admits(texts)
                || request.filter().ranges().stream()
                        .anyMatch(range -> range.column() >= ownColumns
                                && constants.get(range.column() - ownColumns).isOutside(range));
        return ruledOut
                ? new ConcatScan(request, List.of())
                : new ExtendedScan(opener.apply(translate(request)), request);
    }

    private ScanRequest translate(ScanRequest request) {
        return request.withColumns(own(request.columns()))
                .withFilter(request.filter().translated(range -> range.column() < ownColumns ? range : null));
    }

    private List<Integer> own(List<Integer> columns) {
        return columns.stream().filter(column -> column < ownColumns).toList();
    }

    private final class ExtendedScan implements Scan {
        private final Scan scan;
        private final List<Integer> columns;

        /** The places in the chunk of the source's own columns. */
        private final int[] supplied;

        private final ByteBuilder texts;
        private final long[] textOffsets = new long[constants.size()];
        private final long textAddress;

        ExtendedScan(Scan scan, ScanRequest request) {
            this.scan = scan;
            this.columns = request.columns();
            this.supplied = IntStream.range(0, columns.size())
                    .filter(place -> columns.get(place) < ownColumns)
                    .toArray();
            this.texts = new ByteBuilder(request.memory(), "the values in folders' names");
            try {
                for (int index = 0; index < textOffsets.length; index++) {
                    textOffsets[index] = texts.size();
                    if (constants.get(index).value instanceof byte[] text) {
                        texts.put(text);
                    }
                }
                this.textAddress = texts.address();
            } catch (RuntimeException failed) {
                close();
                throw failed;
            }
        }

        @Override
        public Reader reader(int worker) {
            return new ExtendedReader(LazyReader.of(scan.reader(worker)));
        }

        @Override
        public double progress() {
            return scan.progress();
        }

        @Override
        public void close() {
            CloseHelper.closeAll(scan, texts);
        }

        private final class ExtendedReader extends ForwardingReader {
            ExtendedReader(LazyReader reader) {
                super(reader, columns.size());
            }

            @Override
            public Step advance(Chunk into) {
                return advanceWith(
                        IntStream.of(supplied)
                                .mapToObj(place -> into.vectors[place])
                                .toArray(Vector[]::new),
                        into);
            }

            @Override
            public void load(int place, int @Nullable [] rows, int count, Vector into) {
                int index = columns.get(place) - ownColumns;
                if (index < 0) {
                    reader.load(Arrays.binarySearch(supplied, place), rows, count, into);
                    return;
                }
                into.hasNulls = false;
                switch (constants.get(index).value) {
                    case Long number -> Arrays.fill(into.values(), 0, count, number);
                    case byte[] text -> {
                        Arrays.fill(into.values(), 0, count, textAddress + textOffsets[index]);
                        Arrays.fill(into.lengths(), 0, count, text.length);
                    }
                    case null, default -> into.fillWithNulls(count);
                }
            }
        }
    }
}
