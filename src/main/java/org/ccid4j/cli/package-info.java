/** The {@code ccid} command: it parses arguments, calls the library and prints. Its classes are not API. */
@NullMarked
package org.ccid4j.cli;

import org.jspecify.annotations.NullMarked;
