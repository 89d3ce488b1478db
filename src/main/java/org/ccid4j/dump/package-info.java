/** Images of a tag's memory, and the files that hold them. Start at {@link org.ccid4j.dump.DumpFiles}. */
@NullMarked
package org.ccid4j.dump;

import org.jspecify.annotations.NullMarked;
