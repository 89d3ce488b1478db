/** Tag types and the NDEF data on them, the same on every reader. */
@NullMarked
package org.ccid4j.tag;

import org.jspecify.annotations.NullMarked;
