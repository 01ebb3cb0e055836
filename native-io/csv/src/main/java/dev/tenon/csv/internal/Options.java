package dev.tenon.csv.internal;

import dev.tenon.memory.internal.text.Notation;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a caller has said of a format. What is null is found out. {@code Csv} changes only fresh copies. */
public final class Options {
    public boolean header = true;
    public String nullText = "";
    public @Nullable Character separator;
    public @Nullable Charset encoding;
    public @Nullable Integer skippedLines;
    public List<String> expectedNames = List.of();
    public Notation.@Nullable Mark decimalMark;
    public Notation.@Nullable Order dateOrder;
    public boolean keepsEmptyRows;
    public boolean forSpreadsheet;

    public Options copy() {
        Options copy = new Options();
        copy.header = header;
        copy.nullText = nullText;
        copy.separator = separator;
        copy.encoding = encoding;
        copy.skippedLines = skippedLines;
        copy.expectedNames = expectedNames;
        copy.decimalMark = decimalMark;
        copy.dateOrder = dateOrder;
        copy.keepsEmptyRows = keepsEmptyRows;
        copy.forSpreadsheet = forSpreadsheet;
        return copy;
    }

    public Dialect dialect(char between) {
        return new Dialect((byte) between, Dialect.STANDARD.quote(), header, nullText);
    }
}
