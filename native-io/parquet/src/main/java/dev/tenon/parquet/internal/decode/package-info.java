/** Decodes the values of one page. Every read is checked against the page's end. */
@NullMarked
package dev.tenon.parquet.internal.decode;

import org.jspecify.annotations.NullMarked;
