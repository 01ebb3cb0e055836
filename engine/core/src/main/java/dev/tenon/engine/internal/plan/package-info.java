/** From a request to a plan: names, types, which columns travel, and which algorithm runs. Not API. */
@NullMarked
package dev.tenon.engine.internal.plan;

import org.jspecify.annotations.NullMarked;
