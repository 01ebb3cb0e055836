/** CSV files and streams as the inputs and outputs of joins. */
@NullMarked
package dev.tenon.csv;

import org.jspecify.annotations.NullMarked;
