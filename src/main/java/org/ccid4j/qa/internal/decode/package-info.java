/** Puts USB events into words: CCID messages, T=1 blocks, APDUs and vendor commands, with their secrets masked. */
@NullMarked
package org.ccid4j.qa.internal.decode;

import org.jspecify.annotations.NullMarked;
