/** The {@code tenon} command. Its options and output are the contract; these classes are not. */
@NullMarked
package dev.tenon.cli.internal;

import org.jspecify.annotations.NullMarked;
