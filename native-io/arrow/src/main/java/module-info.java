/** Arrow's files, vectors and streams as sources and sinks. */
// Some libraries have no descriptors.
@SuppressWarnings("requires-automatic")
module dev.tenon.arrow {
    requires static transitive org.jspecify;
    requires transitive dev.tenon.memory;
    requires dev.tenon.io;
    requires transitive org.apache.arrow.memory.core;
    requires transitive org.apache.arrow.vector;
    requires aircompressor.v3;
    requires flatbuffers.java;
    requires org.apache.arrow.c;
    requires org.apache.arrow.format;
    requires org.apache.arrow.memory.unsafe;

    exports dev.tenon.arrow;
}
