package org.ccid4j.examples;

import java.time.Duration;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1222l;
import org.ccid4j.acs.Led;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderListener;
import org.ccid4j.reader.Readers;

/** Greets each tag on the display of an ACR1222L. */
public final class Kiosk implements ReaderListener {
    public static void main(String[] arguments) throws Exception {
        try (Readers readers = Readers.usb()) {
            readers.watch("ACR1222L", new Kiosk());
            Thread.currentThread().join();
        }
    }

    @Override
    public void readerAttached(Reader reader) throws ReaderException {
        Acr1222l.of(reader).lcd().setBacklight(true);
        invite(reader);
    }

    @Override
    public void cardArrived(Card card) throws ReaderException {
        Acr1222l kiosk = Acr1222l.of(card.slot().reader());
        kiosk.lcd().show("Welcome", card.uid().toString());
        kiosk.setLitLeds(Led.GREEN);
        kiosk.beep(Duration.ofMillis(100));
    }

    @Override
    public void cardRemoved(Card card) throws ReaderException {
        if (card.slot().reader().isOpen()) {
            invite(card.slot().reader());
        }
    }

    private static void invite(Reader reader) throws ReaderException {
        Acr1222l kiosk = Acr1222l.of(reader);
        kiosk.setLitLeds(Led.BLUE);
        kiosk.lcd().show("Tap your card");
    }
}
