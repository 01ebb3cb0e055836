package dev.tenon.cli.internal;

/** Ends a call that Ctrl-C has cut short, once it has printed what it had. */
final class Interrupted extends RuntimeException {
    private static final long serialVersionUID = 1;
}
