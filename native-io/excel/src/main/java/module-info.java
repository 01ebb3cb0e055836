/** Excel workbooks as sources and sinks. */
module dev.tenon.excel {
    requires static transitive org.jspecify;
    requires transitive dev.tenon.memory;
    requires dev.tenon.io;
    requires com.fasterxml.aalto;
    requires java.xml;
    requires org.apache.commons.compress;
    requires org.dhatim.fastexcel;
    requires org.dhatim.fastexcel.reader;

    exports dev.tenon.excel;
}
