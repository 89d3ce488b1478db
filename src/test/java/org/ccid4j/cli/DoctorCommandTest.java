package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.junit.jupiter.api.Test;

class DoctorCommandTest {
    private static final String NAME = "ACS ACR122U PICC Interface at USB port 1-1";

    private final Simulator simulator = Simulator.of("acr122u");

    @Test
    void healthyReader_isOk() {
        assertEquals(
                List.of("ok       The readers are simulated", "ok       " + NAME + " opens and answers"),
                Cli.on(simulator, "doctor").result().lines().toList());
    }

    @Test
    void heldReader_isAProblemWithItsExitCode_andTheOthersAreStillTried() throws IOException {
        simulator.plug(SimulatedReader.acr1222l());
        try (Readers holder = Readers.of(simulator)) {
            holder.open("1-1");
            Cli run = Cli.on(simulator, "doctor", "--json");
            assertEquals("", run.failure(5));
            assertTrue(
                    run.out()
                            .startsWith(
                                    "{\"ok\":false,\"findings\":[{\"status\":\"ok\",\"check\":\"usb\",\"portPath\":null,"),
                    run.out());
            assertTrue(
                    run.out()
                            .contains(
                                    "{\"status\":\"problem\",\"check\":\"open\",\"portPath\":\"1-1\",\"message\":\"Cannot open"),
                    run.out());
            assertTrue(run.out().contains("{\"status\":\"ok\",\"check\":\"open\",\"portPath\":\"1-2\","), run.out());
        }
    }

    @Test
    void selectorThatFitsNothing_isNamed() {
        Cli run = Cli.on(simulator, "doctor", "--reader", "9-9");
        run.failure(3);
        assertTrue(run.out().contains("problem  No reader fits '9-9'"), run.out());
    }

    @Test
    void bootloader_isExplained() throws ReaderException {
        Bytes descriptor;
        try (Readers readers = Readers.of(simulator)) {
            descriptor = readers.select()
                    .slots()
                    .get(0)
                    .usbInterface()
                    .extraDescriptors()
                    .get(0);
        }
        Cli run = Cli.on(Simulator.of(SimulatedReader.generic(0x072F, 0x2302, descriptor)), "doctor");
        run.failure(3);
        assertTrue(run.out().contains("(072F:2302) at USB port 1-1 is in its bootloader"), run.out());
    }

    @Test
    void usbIpServer_withNoReader_isToldToBindOne() throws ReaderException {
        try (UsbIpServer server = UsbIpServer.start(Simulator.of(), 0)) {
            Cli run =
                    Cli.run("doctor", "--usbip", "127.0.0.1:" + server.address().getPort());
            run.failure(3);
            assertTrue(run.out().contains("usbip bind"), run.out());
        }
    }
}
