/** CSV files as sources and sinks. */
// Some libraries have no descriptors.
@SuppressWarnings("requires-automatic")
module dev.tenon.csv {
    requires static transitive org.jspecify;
    requires static jdk.incubator.vector;
    requires transitive dev.tenon.memory;
    requires dev.tenon.io;
    requires aircompressor.v3;
    requires org.tukaani.xz;

    exports dev.tenon.csv;
}
