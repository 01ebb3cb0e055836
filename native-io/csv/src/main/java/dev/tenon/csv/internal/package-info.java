/** What reading and writing CSV have in common. Not API. */
@NullMarked
package dev.tenon.csv.internal;

import org.jspecify.annotations.NullMarked;
