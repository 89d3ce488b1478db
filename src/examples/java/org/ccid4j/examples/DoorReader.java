package org.ccid4j.examples;

import java.io.PrintStream;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.ReaderListener;
import org.ccid4j.reader.Readers;

/** Opens a door for the UIDs given as arguments. Readers may be unplugged and plugged in again while it runs. */
public final class DoorReader implements ReaderListener {
    private final Set<Bytes> allowed;
    private final PrintStream log;

    DoorReader(Set<Bytes> allowed, PrintStream log) {
        this.allowed = allowed;
        this.log = log;
    }

    public static void main(String[] uids) throws Exception {
        Set<Bytes> allowed = Stream.of(uids).map(Bytes::hex).collect(Collectors.toSet());
        try (Readers readers = Readers.usb()) {
            readers.watch(new DoorReader(allowed, System.out));
            Thread.currentThread().join();
        }
    }

    // A UID can be copied. A door that matters should authenticate the card instead.
    @Override
    public void cardArrived(Card card) throws ReaderException {
        Bytes uid = card.uid();
        boolean welcome = allowed.contains(uid);
        if (NfcReader.of(card.slot().reader()) instanceof AcsReader acs) {
            acs.beep(Duration.ofMillis(welcome ? 100 : 600));
        }
        log.println((welcome ? "Open for " : "Closed for ") + uid);
    }

    @Override
    public void readerAttached(Reader reader) {
        log.println("Ready: " + reader);
    }

    @Override
    public void readerDetached(ReaderInfo reader) {
        log.println("Waiting for " + reader);
    }

    @Override
    public void failed(Exception cause) {
        log.println(cause.getMessage());
    }
}
