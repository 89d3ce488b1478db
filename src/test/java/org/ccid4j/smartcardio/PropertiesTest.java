package org.ccid4j.smartcardio;

import static org.ccid4j.smartcardio.Rig.assertFails;
import static org.ccid4j.smartcardio.Rig.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.TerminalFactory;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The system properties: ours, and those of the JDK's provider. */
class PropertiesTest {
    private static final String JDK = "sun.security.smartcardio.";

    private final List<String> set = new ArrayList<>();

    @AfterEach
    void clear() {
        set.forEach(System::clearProperty);
    }

    @ParameterizedTest
    @CsvSource({
        "t0GetResponse, FALSE, 3B00,         0002030401AA00,       6106",
        "t1GetResponse, false, 3B00,         0002030401AA00,       0002030401AA9000",
        "t1GetResponse, false, 3B8001 81,    00100000,             AA6102",
        "t1GetResponse, false, 3B8001 81,    0014000001,           6C05",
        "t1StripLe,     true,  3B8001 81,    0002030401AA00,       0002030401AA9000",
        "t1StripLe,     true,  3B8001 81,    00020304000001AA0000, 00020304000001AA9000",
        "t1StripLe,     true,  3B8001 81,    00020304000100,       000203040001009000"
    })
    void jdkProperties_changeWhatIsSent(String name, String value, String atr, String apdu, String response)
            throws Exception {
        set(JDK + name, value);
        SimulatedReader reader = SimulatedReader.of("tpdu");
        reader.insert(0, SimulatedContactCard.of(Bytes.hex(atr), new MirrorApplet()));
        try (Rig rig = new Rig(reader)) {
            assertEquals(response, send(rig.terminal().connect("*"), apdu));
        }
    }

    @Test
    void jdkPropertyThatIsNoBoolean_isNamed() throws Exception {
        set(JDK + "t1StripLe", "yes");
        try (Rig rig = new Rig(SimulatedReader.of("acr122u:classic1k"))) {
            String message =
                    assertFails("SCARD_E_NOT_TRANSACTED", () -> rig.terminal().connect("*"));
            assertTrue(message.contains("t1StripLe is true or false, not 'yes'"), message);
        }
    }

    @Test
    void providersWithTheSameSettings_shareTheirReaders() throws Exception {
        set("ccid4j.sim", "acr1222l:classic1k");
        assertSame(
                terminals().list().get(0).connect("*"),
                terminals().list().get(0).connect("*"));
    }

    @ParameterizedTest
    @CsvSource({
        "acr999, , , Unknown simulated reader 'acr999'",
        "'', , , ccid4j.sim",
        "acr122u:no-such-file.mfd, , , no-such-file.mfd",
        ", 127.0.0.1:port, , ccid4j.usbip",
        "acr122u, 127.0.0.1, , both set",
        "tpdu, , 0, ccid4j.timeout",
        "short-apdu, , soon, ccid4j.timeout"
    })
    void badSetting_failsTheListing_andNeverFallsBack(String sim, String usbip, String timeout, String named)
            throws Exception {
        set("ccid4j.sim", sim);
        set("ccid4j.usbip", usbip);
        set("ccid4j.timeout", timeout);
        CardTerminals terminals = terminals();
        String message = assertFails("SCARD_E_NO_SERVICE", terminals::list);
        assertTrue(message.contains(named), message);
    }

    @Test
    void timeout_isInSeconds() throws Exception {
        set("ccid4j.timeout", "2.5");
        try (Readers readers = new Settings("acr122u", null).open()) {
            assertEquals(Duration.ofMillis(2500), readers.open().timeout());
        }
    }

    @Test
    void usbip_reachesAServer() throws Exception {
        try (UsbIpServer server = UsbIpServer.start(Simulator.of("acr122u:classic1k"), 0)) {
            set("ccid4j.usbip", "127.0.0.1:" + server.address().getPort());
            assertEquals("A0D989789000", send(terminals().list().get(0).connect("*"), "FFCA000000"));
        }
    }

    private void set(String name, String value) {
        if (value != null) {
            set.add(name);
            System.setProperty(name, value);
        }
    }

    private static CardTerminals terminals() throws NoSuchAlgorithmException {
        return TerminalFactory.getInstance("ccid4j", null, new CcidProvider()).terminals();
    }
}
