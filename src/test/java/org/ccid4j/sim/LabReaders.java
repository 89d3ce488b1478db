package org.ccid4j.sim;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Serves the readers of {@link SimulatorIT} on the port that its argument names. A line of input is a card to tap. */
final class LabReaders {
    /** Far enough apart for the host to recover from one fault before the next. */
    private static final int FAULT_SPACING = 5;

    private LabReaders() {}

    public static void main(String[] args) throws Exception {
        SimulatedReader noisy = SimulatedReader.of("tpdu:t1");
        List<Fault> faults = List.of(
                Fault.blockCorrupted(),
                Fault.blockRejected(),
                Fault.blockWaitRequest(2),
                Fault.blockRepeated(),
                Fault.blockSizeRequest(48));
        for (int i = 0; i < 100; i++) {
            noisy.inject(faults.get(i % faults.size()).at(FAULT_SPACING * (i + 1L)));
        }
        Simulator bus = Simulator.of(
                SimulatedReader.of("acr122u:classic1k"),
                SimulatedReader.of("acr1222l:classic1k"),
                SimulatedReader.of("acr1552u:iso14443a"),
                SimulatedReader.of("tpdu:t0"),
                SimulatedReader.of("tpdu:t1"),
                SimulatedReader.of("tpdu:t1-crc"),
                noisy);
        try (UsbIpServer server = UsbIpServer.start(bus, Integer.parseInt(args[0]))) {
            System.out.println(server.address());
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String kind = input.readLine(); kind != null && !kind.equals("quit"); kind = input.readLine()) {
                bus.readers().get(0).tap(SimulatedCard.of(kind));
                System.out.println("tapped " + kind);
            }
            System.out.println("faults " + noisy.faultCount());
        }
    }
}
