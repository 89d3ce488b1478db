package org.ccid4j.sim.internal.tag;

import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;

/** An ISO 14443-4 card whose answers come from a function. */
final class AppletTag extends Layer4Tag {
    private final UnaryOperator<Bytes> applet;

    AppletTag(Identity identity, UnaryOperator<Bytes> applet) {
        super(identity, new Memory(0, 1));
        this.applet = applet;
    }

    @Override
    Answer answer(Bytes frame) {
        return Answer.of(applet.apply(frame));
    }
}
