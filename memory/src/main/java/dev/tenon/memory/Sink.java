package dev.tenon.memory;

/** A destination that Tenon's format modules provide, such as a CSV file. Programs implement {@link BatchSink}. */
public interface Sink {}
