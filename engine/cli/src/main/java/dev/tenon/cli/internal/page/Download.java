package dev.tenon.cli.internal.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.CsvView;
import dev.tenon.cli.internal.view.Printer;
import dev.tenon.engine.Snapshot;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** A snapshot's groups as a CSV file. It is likely to be opened in a spreadsheet, so it is written for one. */
record Download(Captions captions, Snapshot snapshot, boolean hasFailed) {
    /** It says what the numbers are worth. It goes into a header, so it holds none of the user's text. */
    String fileName() {
        boolean isPartial = hasFailed || snapshot.whyNoEstimates().isPresent();
        return "tenon-" + (snapshot.isExact() ? "result" : isPartial ? "incomplete" : "estimate") + ".csv";
    }

    void writeTo(OutputStream body) throws IOException {
        Printer out = new Printer(text -> {
            try {
                body.write(text.getBytes(UTF_8));
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
        });
        try {
            CsvView.forSpreadsheet(out, captions).finish(snapshot);
        } catch (UncheckedIOException failed) {
            throw failed.getCause();
        }
    }
}
