/** The tenon-perf command. Each suite is a subcommand with a package of its own. */
@NullMarked
package dev.tenon.perf.internal;

import org.jspecify.annotations.NullMarked;
