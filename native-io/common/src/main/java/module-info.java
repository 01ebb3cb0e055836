/** What the file formats share. Each requires the libraries that it needs of the optional ones. */
// The modules that it exports to are built later; some libraries have no descriptors.
@SuppressWarnings({"module", "requires-automatic"})
module dev.tenon.io {
    requires static transitive org.jspecify;
    requires static aircompressor.v3;
    requires static flatbuffers.java;
    requires static org.apache.arrow.format;
    requires static org.tukaani.xz;
    requires dev.tenon.memory;

    exports dev.tenon.io.internal to
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel;
    exports dev.tenon.io.internal.infer to
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel;
    exports dev.tenon.io.internal.text to
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel;
}
