/** The page of {@code --serve}. The server spells and places everything, and the page's script only draws it. */
@NullMarked
package dev.tenon.cli.internal.page;

import org.jspecify.annotations.NullMarked;
