package dev.tenon.parquet.internal.write;

import dev.tenon.io.internal.BufferedDestination;
import dev.tenon.io.internal.ByteChain;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.offheap.SlabAllocator;
import dev.tenon.memory.internal.vector.Vector;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import io.airlift.compress.v3.Compressor;
import java.lang.foreign.MemorySegment;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one column chunk. A page fills with PLAIN values; when it ends they give its bounds, become numbers in the dictionary if
 * that pays, and are compressed. For one thread.
 */
final class LeafEncoder {
    /**
     * What one worker's encoders share.
     *
     * @param open holds the pages that are being filled
     * @param finished holds the row group's compressed pages
     * @param dictionaryBytes what all dictionaries may take of their memory context
     */
    record Shared(
            Compressor compressor,
            SlabAllocator open,
            SlabAllocator finished,
            ByteBuilder page,
            ScratchBuffer scratch,
            MemoryContext dictionaries,
            long dictionaryBytes) {}

    private final LeafColumn leaf;
    private final Shared shared;
    private final PageLevels levels;
    private final PageValues values;
    private final DictionaryEncoder dictionary;
    private final PageCompressor compressor;
    private final ByteChain dictionaryPage;
    private final ByteChain pages;
    private @Nullable ChunkIndex index;

    private int pageRows;

    private long plainBytes;
    private long levelCount;
    private long nulls;

    /** If it is {@code indexed}, it also gathers statistics and a page index. */
    LeafEncoder(LeafColumn leaf, Shared shared, boolean indexed) {
        this.leaf = leaf;
        this.shared = shared;
        this.index = indexed ? new ChunkIndex(leaf) : null;
        this.levels = new PageLevels(leaf, shared.open());
        this.values = new PageValues(leaf, shared);
        this.dictionary = new DictionaryEncoder(
                leaf.physical().width(),
                shared.dictionaries(),
                leaf.physical().type() == Type.BOOLEAN ? 0 : shared.dictionaryBytes());
        this.compressor = new PageCompressor(shared.compressor());
        this.dictionaryPage = new ByteChain(shared.finished());
        this.pages = new ByteChain(shared.finished());
    }

    long openBytes() {
        return values.bytes() + levels.heldBytes();
    }

    /** Takes rows of a flat column. The array is for listing those that are not null. */
    void addRows(Vector vector, int from, int to, int[] present) {
        int count = 0;
        for (int row = from; row < to; row++) {
            present[count] = row;
            count += vector.isNull(row) ? 0 : 1;
        }
        levels.addRows(vector, from, to);
        pageRows += to - from;
        addValues(vector, present, count);
    }

    /** Takes levels of a nested column. A page must not end before the last of a row. */
    void addLevels(int[] repeated, int[] defined, int count) {
        levels.addNested(repeated, defined, count);
        for (int i = 0; i < count; i++) {
            pageRows += repeated[i] == 0 ? 1 : 0;
        }
    }

    void addValues(Vector vector, int[] rows, int count) {
        if (count > 0) {
            values.add(vector, rows, count);
        }
    }

    /** Compresses the open page, if it has rows. */
    void endPage(boolean isLast) {
        if (pageRows == 0) {
            return;
        }
        int count = levels.count();
        ByteBuilder page = shared.page();
        page.truncate(0);
        levels.drainTo(page, shared.scratch());
        PageValues.Ended ended = values.end();
        int pageValues = ended.count();
        PageBounds bounds =
                index != null && pageValues > 0 ? PageBounds.of(leaf, ended.address(), ended.listed()) : null;
        boolean numbered = pageValues > 0 && dictionary.encode(ended, isLast);
        if (numbered) {
            page.put((char) dictionary.bitWidth());
            RunEncoder.encode(ended.numbersOfAll(), pageValues, dictionary.bitWidth(), page);
        } else {
            ended.spellOut();
            page.advance(ended.bytes());
        }
        int stored = compress(
                page,
                new PageHeader()
                        .setType(PageType.DATA_PAGE)
                        .setData_page_header(new DataPageHeader(
                                count,
                                numbered ? Encoding.RLE_DICTIONARY : Encoding.PLAIN,
                                Encoding.RLE,
                                Encoding.RLE)),
                pages);
        if (index != null) {
            index.addPage(stored, pageRows, count - pageValues, pageValues > 0, bounds);
        }
        levelCount += count;
        nulls += count - pageValues;
        pageRows = 0;
    }

    /** Compresses the last page and the dictionary. */
    void endChunk() {
        endPage(true);
        if (dictionary.size() > 0) {
            compress(
                    dictionary.entries(),
                    new PageHeader()
                            .setType(PageType.DICTIONARY_PAGE)
                            .setDictionary_page_header(new DictionaryPageHeader(dictionary.size(), Encoding.PLAIN)),
                    dictionaryPage);
        }
        dictionary.clear();
        values.clear();
    }

    /** Writes the chunk that has ended, and starts the next. */
    FooterBuilder.ColumnSpan writeTo(BufferedDestination out) {
        var span = new FooterBuilder.ColumnSpan(
                out.position(),
                (int) dictionaryPage.size(),
                dictionaryPage.size() + pages.size(),
                plainBytes,
                levelCount,
                nulls,
                index);
        index = index == null ? null : new ChunkIndex(leaf);
        dictionaryPage.drainTo(out::write);
        pages.drainTo(out::write);
        plainBytes = 0;
        levelCount = 0;
        nulls = 0;
        return span;
    }

    /** Returns the bytes of the page with its header. */
    private int compress(ByteBuilder page, PageHeader header, ByteChain to) {
        int size = Math.toIntExact(page.size());
        long compressed = shared.scratch().atLeast(compressor.maxBytes(size));
        int stored = compressor.compress(page.address(), size, compressed);
        byte[] headerBytes = Thrift.bytes(out ->
                ThriftTransport.encode(header.setUncompressed_page_size(size).setCompressed_page_size(stored), out));
        long target = to.append((long) headerBytes.length + stored);
        Raw.slice(target, headerBytes.length).copyFrom(MemorySegment.ofArray(headerBytes));
        Raw.copy(compressed, target + headerBytes.length, stored);
        plainBytes += headerBytes.length + (long) size;
        return headerBytes.length + stored;
    }
}
