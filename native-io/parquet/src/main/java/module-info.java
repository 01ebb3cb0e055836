/** Parquet files as sources and sinks. */
// Some libraries have no descriptors.
@SuppressWarnings("requires-automatic")
module dev.tenon.parquet {
    requires static transitive org.jspecify;
    requires transitive dev.tenon.memory;
    requires dev.tenon.io;
    requires aircompressor.v3;
    requires dec;
    requires flatbuffers.java;
    requires org.apache.arrow.format;
    requires org.apache.commons.compress;
    requires org.slf4j;
    requires parquet.format.structures;

    exports dev.tenon.parquet;
}
