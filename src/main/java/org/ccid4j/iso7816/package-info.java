/** APDUs, ATRs and the card protocols of ISO 7816. Nothing here knows a reader. */
@NullMarked
package org.ccid4j.iso7816;

import org.jspecify.annotations.NullMarked;
