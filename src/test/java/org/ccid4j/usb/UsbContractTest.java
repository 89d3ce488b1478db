package org.ccid4j.usb;

import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.ccid4j.usb.android.FakeAndroid;
import org.ccid4j.usb.usbip.UsbIpBus;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The back ends that need no kernel. {@link BackEndsIT} runs the others. */
@Timeout(120)
class UsbContractTest {
    private final Simulator simulator = Simulator.of();

    @ParameterizedTest
    @EnumSource
    void simulator(UsbContract.Clause clause) throws Exception {
        check(simulator, clause);
    }

    @ParameterizedTest
    @EnumSource
    void usbIp(UsbContract.Clause clause) throws Exception {
        try (UsbIpServer server = UsbIpServer.start(simulator, 0)) {
            check(UsbIpBus.connect("127.0.0.1:" + server.address().getPort()), clause);
        }
    }

    @ParameterizedTest
    @EnumSource
    void android(UsbContract.Clause clause) throws Exception {
        check(new FakeAndroid(simulator).bus(), clause);
    }

    private void check(UsbBus bus, UsbContract.Clause clause) throws Exception {
        try (Rig rig = new Rig.Direct(bus, simulator);
                UsbContract contract = new UsbContract(rig)) {
            contract.check(clause);
        }
    }
}
