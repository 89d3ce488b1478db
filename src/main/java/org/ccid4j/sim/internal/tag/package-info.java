/** Contactless tags as their datasheets describe them. They know frames, and no reader. It is not API. */
@NullMarked
package org.ccid4j.sim.internal.tag;

import org.jspecify.annotations.NullMarked;
