package org.ccid4j.acs;

import java.util.Optional;

/**
 * How text looks on the ACR1222L's display.
 *
 * @param font empty to have one picked: A, or C for more than two lines
 * @param bold whether it is bold
 */
public record LcdStyle(Optional<LcdFont> font, boolean bold) {
    public static final LcdStyle PLAIN = new LcdStyle(Optional.empty(), false);
    public static final LcdStyle BOLD = new LcdStyle(Optional.empty(), true);

    public LcdStyle withFont(LcdFont chosen) {
        return new LcdStyle(Optional.of(chosen), bold);
    }
}
