package org.ccid4j.usb;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The back ends on a real kernel, driven from Java. {@code -Dccid4j.endurance} gives the long form. */
class BackEndsIT {
    private static final boolean LONG_FORM = Boolean.getBoolean("ccid4j.endurance");
    private static final int CLOSES = LONG_FORM ? 50 : 20;
    private static final int UNPLUGS = LONG_FORM ? 50 : 5;
    private static final int KILLS = LONG_FORM ? 20 : 1;

    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        lab = Lab.run("back-ends", Lab.Card.ECHO, Duration.ofMinutes(LONG_FORM ? 45 : 15), """
                echo 'blacklist pn533_usb' >/etc/modprobe.d/lab.conf
                # Users of the libusb back end do not get commons-lang3.
                LAB_CLASSPATH=${LAB_CLASSPATH//commons-lang3/absent} \\
                  section endurance run_java org.ccid4j.usb.libusb.KernelEndurance %d %d %d

                # javax.usb sees new devices only through the udev daemon.
                start_udev
                section contract run_java org.ccid4j.usb.KernelContract

                modprobe usbip-host
                usbipd -D
                usbip bind -b 1-1
                wait_until is_listening 3240
                section usbipd run_java org.ccid4j.usb.usbip.LinuxServerChecks
                dmesg >/out/dmesg
                """.formatted(
                        CLOSES, UNPLUGS, KILLS));
    }

    @ParameterizedTest
    @EnumSource
    void libusb_keepsTheContract(UsbContract.Clause clause) {
        assertReports("contract", "libusb " + clause, "ok");
    }

    @ParameterizedTest
    @EnumSource
    void javaxUsb_keepsTheContract(UsbContract.Clause clause) {
        assertReports("contract", "javax " + clause, "ok");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            listings       | 1 equal
            reopen         | 100 cycles, 0 descriptors leaked
            second open    | this program has it open already. Share that reader, or close it first
            wedged at open | read after 1 fault
            crowd          | 31 answered beside a stalled one
            """)
    void libusb_endures(String check, String result) {
        assertReports("endurance", check, result);
    }

    @Test
    void libusb_outlivesClosesAndUnplugsThatRaceTransfers() {
        assertReports("endurance", "close races", CLOSES + " closed");
        assertReports("endurance", "unplug races", UNPLUGS + " gone");
    }

    @Test
    void libusb_opensAReaderWhoseOwnerWasKilled() {
        assertReports("endurance", "killed waiting", KILLS + " read afterwards");
        assertReports("endurance", "killed busy", KILLS + " echoed afterwards");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lengths  | up to 255
            imported | ours 1, others 0, afterwards 1
            reset    | answers
            idle     | answers
            """)
    void usbIp_worksWithLinuxsServer(String check, String result) {
        assertReports("usbipd", check, result);
    }

    private static void assertReports(String section, String check, String result) {
        Lab.Section output = lab.section(section);
        assertTrue(output.result().lines().anyMatch((check + ": " + result)::equals), output::toString);
    }
}
