package dev.tenon.csv.internal.read;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.csv.internal.Options;
import io.airlift.compress.v3.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An input without its wrappings: in UTF-8 or Windows-1252, with lines that end in LF or CRLF.
 *
 * @param start the offset after a byte-order mark
 * @param direct whether these are the input's own bytes, so that a file can be read at any offset
 */
record Text(Lookahead input, int start, Encoding.Kind encoding, boolean direct) {
    private static final int GZIP_BUFFER_BYTES = 16 << 10;

    /** A file is {@code steady}: looking further into it never waits for a writer. */
    static Text of(InputStream stream, boolean steady, Options options) throws IOException {
        Lookahead raw = new Lookahead(stream);
        Lookahead input = unpacked(raw);
        Charset encoding = markedEncoding(input);
        encoding = encoding == null ? options.encoding : encoding;
        if (encoding == null
                && (input.peek(0) == 0 ? input.peek(1) > 0 : input.peek(0) != Dialect.LF && input.peek(1) == 0)) {
            encoding = input.peek(0) == 0 ? UTF_16BE : UTF_16LE;
        }
        Encoding.Kind kind = encoding == null
                ? Encoding.Kind.EITHER
                : encoding.equals(Encoding.WINDOWS) ? Encoding.Kind.WINDOWS : Encoding.Kind.UTF_8;
        if (encoding != null && kind == Encoding.Kind.UTF_8 && !encoding.equals(UTF_8)) {
            input = new Lookahead(new Transcoded(input, encoding));
        }
        int start = input.has(0, 0xEF, 0xBB, 0xBF) ? 3 : 0;
        String separators = options.separator == null ? Header.SEPARATORS : options.separator.toString();
        if (LineFeeds.areNeeded(input, start, separators)) {
            input.seek(start);
            input = new Lookahead(new LineFeeds(input, separators));
            start = 0;
        }
        if (steady) {
            input.fill();
        }
        return new Text(input, start, kind, input.equals(raw));
    }

    private static Lookahead unpacked(Lookahead raw) throws IOException {
        if (raw.has(0, 0x1F, 0x8B)) {
            return new Lookahead(new GZIPInputStream(raw, GZIP_BUFFER_BYTES));
        }
        return raw.has(0, 0x28, 0xB5, 0x2F, 0xFD) ? new Lookahead(ZstdInputStream.create(raw)) : raw;
    }

    private static @Nullable Charset markedEncoding(Lookahead input) throws IOException {
        if (input.has(0, 0xEF, 0xBB, 0xBF)) {
            return UTF_8;
        }
        return input.has(0, 0xFF, 0xFE) ? UTF_16LE : input.has(0, 0xFE, 0xFF) ? UTF_16BE : null;
    }
}
