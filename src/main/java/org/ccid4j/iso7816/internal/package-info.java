/** The procedures of ISO 7816 that the host runs, over any way to exchange bytes with a card. Not API. */
@NullMarked
package org.ccid4j.iso7816.internal;

import org.jspecify.annotations.NullMarked;
