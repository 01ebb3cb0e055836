package dev.tenon.parquet.internal.read;

import static dev.tenon.io.internal.Malformed.ifMissing;
import static java.util.Objects.requireNonNull;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.StringDictionary;
import dev.tenon.memory.internal.vector.Vector;
import dev.tenon.parquet.internal.decode.Conversion;
import dev.tenon.parquet.internal.decode.Decoder;
import dev.tenon.parquet.internal.decode.Dictionary;
import dev.tenon.parquet.internal.decode.PageBytes;
import dev.tenon.parquet.internal.decode.PageWindow;
import java.io.InputStream;
import java.util.List;
import java.util.function.Supplier;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/** One worker's place in a flat column, or in a leaf of a nested one, where each level counts as a row. It holds one page or a window on it, and the row group's dictionary, and
 * loads neither until a value of theirs is read.  */
final class LeafCursor implements ColumnCursor {

    private final Leaf leaf;
    private final Levels levels;
    private final Shared shared;
    private final ScratchBuffer pageBuffer;
    private final ScratchBuffer dictionaryBuffer;
    private final ScratchBuffer dictionaryIndex;
    private final ScratchBuffer assembled;
    private final ScratchBuffer converted;

    private @Nullable Pages pages;
    private @Nullable Dictionary dictionary;

    private Supplier<Decoder> opener = () -> (_, _, _) -> {};
    private @Nullable Decoder decoder;

    /** Set while the decoder gives codes of these strings in place of values. */
    private @Nullable StringDictionary coded;

    private @Nullable Page sought;
    private boolean loaded;

    /** The row that the levels and the decoder are at, once the page is loaded. */
    private long position;

    private long windowBytes;
    private boolean streamCharged;

    LeafCursor(String column, Leaf leaf, Levels levels, Shared shared) {
        String consumer = "a Parquet page of column " + Messages.quote(column);
        this.leaf = leaf;
        this.levels = levels;
        this.shared = shared;
        this.pageBuffer = new ScratchBuffer(shared.memory(), consumer);
        this.dictionaryBuffer = new ScratchBuffer(shared.memory(), consumer);
        this.dictionaryIndex = new ScratchBuffer(shared.memory(), consumer);
        this.assembled = new ScratchBuffer(shared.memory(), consumer);
        this.converted = new ScratchBuffer(shared.memory(), consumer);
    }

    @Override
    public void enter(InputFile file, List<Footer.Extent> chunks, long window) {
        if (window != windowBytes) {
            pageBuffer.close();
        }
        windowBytes = window;
        pages = new Pages(file, chunks.getFirst());
        dictionary = null;
        sought = null;
    }

    /** Finds the page of a row without loading it. */
    @Override
    public int seek(long row) {
        if (sought == null || row >= sought.endRow()) {
            sought = requireNonNull(pages).seek(row);
            loaded = false;
        }
        return (int) (sought.endRow() - row);
    }

    @Override
    public void read(long row, int rows, Vector into) {
        Page current = requireNonNull(sought);
        if (!loaded) {
            if (needsWindow(current.header())) {
                openWindow(current);
            } else {
                open(current.header(), load(current, pageBuffer));
            }
            loaded = true;
            position = current.firstRow();
        }
        assert position <= row && row + rows <= current.endRow();
        skipTo(row);
        position += rows;
        int present = levels.read(rows, shared.levels());
        if (present > 0) {

            long[] second = into.lanes.length > 1 ? into.lanes[1] : shared.lengths();
            decoder().decode(into.values(), second, present);
            leaf.conversion().apply(into.values(), second, present, converted);
        }
        into.hasNulls = present < rows;
        if (into.hasNulls) {
            spread(into, present, rows);
        }
        if (coded != null && present > 0) {
            coded.decode(into, rows);
        } else {
            into.dropCodes();
        }
    }

    private void skipTo(long row) {
        while (position < row) {
            int rows = (int) Math.min(row - position, shared.levels().length);
            int present = levels.read(rows, shared.levels());
            if (present > 0) {
                decoder().skip(shared.levels(), shared.lengths(), present);
            }
            position += rows;
        }
    }

    /** Opened late, since a page of nulls alone may lack even its encoding's header. */
    private Decoder decoder() {
        decoder = decoder == null ? opener.get() : decoder;
        return decoder;
    }

    /** Moves the values from the front to their rows, last first. */
    private void spread(Vector vector, int present, int rows) {
        long[] defined = shared.levels();
        for (long[] lane : vector.lanes) {
            int from = present;
            for (int row = rows - 1; row >= 0; row--) {
                from -= (int) defined[row];
                lane[row] = lane[from] & -defined[row];
            }
        }
        for (int row = 0; row < rows; row++) {
            vector.nulls[row] = defined[row] == 0;
        }
    }

    private PageBytes load(Page stored, ScratchBuffer into) {
        return requireNonNull(pages).load(stored, into, shared.staging(), shared.codecs());
    }

    private static Encoding encodingOf(PageHeader header) {
        return ifMissing(
                header.isSetData_page_header()
                        ? ifMissing(header.getData_page_header()).getEncoding()
                        : ifMissing(header.getData_page_header_v2()).getEncoding());
    }

    private boolean needsWindow(PageHeader header) {
        return windowBytes != WHOLE_PAGES
                && encodingOf(header) == Encoding.PLAIN
                && leaf.physical().type() != Type.BOOLEAN
                && header.getUncompressed_page_size() > windowBytes + PagePieces.STREAM_BYTES;
    }

    private void openWindow(Page stored) {
        PageHeader header = stored.header();
        InputStream stream = requireNonNull(pages).stream(stored);
        if (stream != null && !streamCharged) {
            shared.memory().reserve(PagePieces.STREAM_BYTES, "reading Parquet");
            streamCharged = true;
        }
        PageWindow window = new PageWindow(
                new PagePieces(stream, () -> load(stored, shared.wholePage())),
                header.getUncompressed_page_size(),
                pageBuffer,
                windowBytes);
        long levelBytes = !header.isSetData_page_header() ? Pages.levelBytes(header) : levels.bytesAtStartOf(window);
        open(header, window.copy(levelBytes, assembled));
        decoder = window.decoder(leaf.physical());
    }

    private void open(PageHeader header, PageBytes page) {
        levels.open(header, page);
        coded = null;
        decoder = null;
        opener = () -> newDecoder(encodingOf(header), page);
    }

    private Decoder newDecoder(Encoding encoding, PageBytes page) {
        if (encoding != Encoding.RLE_DICTIONARY && encoding != Encoding.PLAIN_DICTIONARY) {
            return Decoder.of(encoding, leaf.physical(), page, assembled);
        }
        if (dictionary == null) {
            Page stored = requireNonNull(pages).dictionary();
            if (stored == null) {
                throw new Malformed("a dictionary is missing");
            }
            int size = ifMissing(stored.header().getDictionary_page_header()).getNum_values();
            dictionary = new Dictionary(leaf.physical(), load(stored, dictionaryBuffer), size, dictionaryIndex);
        }
        coded = leaf.conversion() == Conversion.NONE ? dictionary.strings() : null;
        return dictionary.decoder(page, coded != null);
    }
}
