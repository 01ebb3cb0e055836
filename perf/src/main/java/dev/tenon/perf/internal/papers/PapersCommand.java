package dev.tenon.perf.internal.papers;

import picocli.CommandLine.Command;

/** {@code tenon-perf papers}, which only groups its subcommands. */
@Command(
        name = "papers",
        description = "Repeats a published experiment.",
        subcommands = {
            LectureCommand.class,
            GammaCommand.class,
            EarlyHashCommand.class,
            PrJoinCommand.class,
            HashRippleCommand.class
        })
public final class PapersCommand {}
