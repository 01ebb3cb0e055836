/** What the file formats share: where a result goes, and how a failure is worded. */
@NullMarked
package dev.tenon.memory.internal.io;

import org.jspecify.annotations.NullMarked;
