package org.ccid4j.smartcardio;

import static org.ccid4j.smartcardio.Rig.LONG;
import static org.ccid4j.smartcardio.Rig.asleepIn;
import static org.ccid4j.smartcardio.Rig.assertFails;
import static org.ccid4j.smartcardio.Rig.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import javax.smartcardio.Card;
import javax.smartcardio.CardTerminal;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.smartcardio.Rig.Waiter;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Readers and hosts that the simulator does not offer, made by changing what it shows. */
class OddReadersTest {
    private static final int I_SERIAL_NUMBER = 16;
    private static final int SERIAL_INDEX = 99;

    private final SimulatedReader nfc = SimulatedReader.acr122u();
    private final Simulator bus = Simulator.of(nfc);

    private interface Opener {
        UsbConnection open(UsbDevice device) throws ReaderException;
    }

    @Test
    void readerWithNoNotifications_isPolled() throws Exception {
        try (Rig rig = rig(info -> info, OddReadersTest::withoutNotifications)) {
            Waiter<Boolean> change = asleepIn(() -> rig.terminals.waitForChange(0));
            nfc.tap(SimulatedCard.of("classic1k"));
            assertTrue(change.result());
            Waiter<Boolean> absence = asleepIn(() -> rig.terminal().waitForCardAbsent(0));
            nfc.lift();
            assertTrue(absence.result());

            CardTerminal terminal = rig.terminal();
            bus.unplug(nfc);
            bus.plug(nfc);
            nfc.tap(SimulatedCard.of("classic1k"));
            assertEquals("A0D989789000", send(terminal.connect("*"), "FFCA000000"));
        }
    }

    @Test
    void polling_doesNotWaitOutAnotherThreadsCommand() throws Exception {
        nfc.tap(SimulatedCard.of("classic1k"));
        try (Rig rig = rig(info -> info, OddReadersTest::withoutNotifications)) {
            Card card = rig.terminal().connect("*");
            nfc.inject(Fault.lostReply().at(1));
            FutureTask<String> command = new FutureTask<>(() -> send(card, "FFCA000000"));
            new Thread(command).start();
            while (nfc.faultCount() == 0) {
                Thread.yield();
            }
            assertTrue(rig.terminal().isCardPresent());
            assertFalse(command.isDone());
        }
    }

    @Test
    void permission_isWaitedForOnlyAfterPluggingIn() throws Exception {
        AtomicInteger refusals = new AtomicInteger(1);
        Opener udev = device -> {
            if (refusals.getAndDecrement() > 0) {
                throw new ReaderPermissionException("not yet");
            }
            return device.open();
        };
        try (Rig rig = rig(info -> info, udev)) {
            CardTerminal terminal = rig.terminal();
            assertFails("SCARD_E_NO_ACCESS", terminal::isCardPresent);
            bus.unplug(nfc);
            bus.plug(nfc);
            refusals.set(1);
            assertTrue(terminal.waitForCardAbsent(LONG));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u,  RR171-01, ACS ACR122U PICC Interface (RR171-01) 00 00",
        "acr122u,  Nº7,      ACS ACR122U PICC Interface (N..7) 00 00",
        "acr1552u, RR545-02, ACS ACR1552 1S CL Reader [ACR1552 1S CL Reader PICC] (RR545-02) 00 00",
        "acr1552u, 1S,       ACS ACR1552 1S CL Reader [ACR1552 1S CL Reader PICC] 00 00"
    })
    void serial_isInTheName_unlessTheInterfaceHasIt(String model, String serial, String name) throws Exception {
        bus.unplug(nfc);
        bus.plug(SimulatedReader.of(model));
        try (Rig rig = rig(info -> withSerial(info, serial), UsbDevice::open)) {
            assertEquals(name, rig.terminal().getName());
        }
    }

    @Test
    void longName_fitsPcscdsBuffer_andKeepsItsNumbers() throws Exception {
        try (Rig rig = rig(info -> withSerial(info, "9".repeat(126)), UsbDevice::open)) {
            assertEquals(127, rig.terminal().getName().length());
            assertTrue(rig.terminal().getName().endsWith("9 00 00"));
        }
    }

    private static UsbDeviceInfo withSerial(UsbDeviceInfo info, String serial) {
        byte[] descriptors = info.descriptors().toArray();
        descriptors[I_SERIAL_NUMBER] = SERIAL_INDEX;
        Map<Integer, String> strings = new HashMap<>(info.strings());
        strings.put(SERIAL_INDEX, serial);
        return new UsbDeviceInfo(info.portPath(), info.address(), Bytes.of(descriptors), strings);
    }

    private static UsbConnection withoutNotifications(UsbDevice device) throws ReaderException {
        UsbConnection real = device.open();
        return (UsbConnection) Proxy.newProxyInstance(
                UsbConnection.class.getClassLoader(),
                new Class<?>[] {UsbConnection.class},
                (proxy, method, arguments) -> {
                    if (method.getName().equals("listen")) {
                        throw new ReaderException("the interrupt endpoint is broken");
                    }
                    try {
                        return method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    private Rig rig(UnaryOperator<UsbDeviceInfo> describe, Opener opener) throws Exception {
        record Changed(UsbDeviceInfo info, UsbDevice real, Opener opener) implements UsbDevice {
            @Override
            public UsbConnection open() throws ReaderException {
                return opener.open(real);
            }
        }
        return new Rig(bus, new UsbBus() {
            @Override
            public List<UsbDevice> devices() {
                return bus.devices().stream()
                        .<UsbDevice>map(real -> new Changed(describe.apply(real.info()), real, opener))
                        .toList();
            }

            @Override
            public void close() {}
        });
    }
}
