package org.ccid4j.usb.libusb;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.ReaderListener;
import org.ccid4j.reader.Readers;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;

/** In the lab's guest: a program with nothing but the library, usb4java and slf4j-api. So it cannot use JUnit. */
final class BareProgram implements ReaderListener {
    private final CountDownLatch detached = new CountDownLatch(1);

    private BareProgram() {}

    public static void main(String[] args) throws Exception {
        System.out.println("commons-lang3: "
                + BareProgram.class.getResource("/org/apache/commons/lang3/builder/EqualsBuilder.class"));
        Listing asOnOtherSystems = new LibusbListing();
        System.out.println("listed through libusb: " + asOnOtherSystems.list().size());
        asOnOtherSystems.close();

        LibusbBus bus = LibusbBus.open();
        try (Readers readers = Readers.of(bus)) {
            System.out.println("listed: " + readers.list().size());
            UsbDevice device = bus.devices().get(0);
            try (UsbConnection connection = device.open()) {
                connection.claim(0);
                connection.reset();
                handleAsObjects(bus, device, bus.devices().get(0), connection);
            }
            echo(readers);
            BareProgram listener = new BareProgram();
            readers.watch("072F:2200", listener);
            System.out.println("watching");
            listener.detached.await();
        }
        System.out.println("closed");
    }

    @Override
    public void cardArrived(Card card) throws ReaderException {
        System.out.println("arrived: " + card.uid());
    }

    @Override
    public void readerDetached(ReaderInfo reader) {
        System.out.println("detached");
        detached.countDown();
    }

    private static void echo(Readers readers) throws ReaderException {
        try (Reader reader = readers.open()) {
            Card card = reader.awaitCard(Duration.ofSeconds(30));
            System.out.println("echo: " + card.transmit(Bytes.hex("8001000002CAFE")));
            handleAsObjects(readers, readers.select(), readers.select(), reader, reader.slot(), card);
        }
    }

    /** usb4java needs commons-lang3 for some equals and hashCode methods, and a record would pass such a call on. */
    private static void handleAsObjects(Object... objects) {
        System.out.println("distinct: " + new HashSet<>(List.of(objects)).size() + " of " + objects.length);
        System.err.println(List.of(objects));
    }
}
