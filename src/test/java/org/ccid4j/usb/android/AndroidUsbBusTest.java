package org.ccid4j.usb.android;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;

class AndroidUsbBusTest {
    @Test
    void withoutPermission_saysWhatToAskFor_andListsOnceItIsGiven() throws Exception {
        SimulatedReader reader = SimulatedReader.of("acr122u:classic1k");
        FakeAndroid android = new FakeAndroid(Simulator.of(reader));
        android.permitted = false;
        AndroidUsbBus bus = android.bus();
        try (Readers readers = Readers.of(bus)) {
            assertTrue(assertThrows(ReaderPermissionException.class, readers::list)
                    .getMessage()
                    .contains("requestPermission"));
            assertEquals(
                    "/dev/bus/usb/001/002",
                    bus.devicesWithoutPermission().get(0).getDeviceName());

            android.permitted = true;
            assertEquals(List.of(), bus.devicesWithoutPermission());
            assertEquals(
                    reader.card().orElseThrow().uid(),
                    readers.open("001/002").awaitCard(Duration.ofSeconds(30)).uid());
        }
    }
}
