package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.internal.Descriptors;

/** USB and class descriptors as a device gives them out, and then the driver on whatever reader they describe. */
public final class DescriptorFuzz implements Target {
    private static final int DEVICE = 1;
    private static final int CONFIGURATION = 2;
    private static final Bytes NAME = Bytes.hex("1203 4100 4300 5300 2000 5000 4900 4300 4300");

    private final DriverFuzz driver = new DriverFuzz();

    @Override
    public List<Input> seeds() throws ReaderException {
        List<Input> seeds = new ArrayList<>();
        List<Conversation> conversations = driver.record();
        for (int i = 0; i < conversations.size(); i++) {
            List<Bytes> parts =
                    new ArrayList<>(List.of(conversations.get(i).info.descriptors(), NAME));
            parts.addAll(conversations.get(i).events);
            seeds.add(Input.of(0, i, parts));
        }
        return seeds;
    }

    /** The parts are the descriptors, a string descriptor, and the events of a {@link PlayedDevice}. */
    @Override
    public boolean run(Input input) {
        Deque<Bytes> parts = input.parts();
        Bytes all = parts.remove();
        Bytes string = parts.isEmpty() ? Bytes.EMPTY : parts.remove();
        Descriptors descriptors = new Descriptors((request, buffer, timeout) -> {
            Bytes answer =
                    switch (request.value() >> 8) {
                        case DEVICE -> all;
                        case CONFIGURATION -> all.slice(UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE);
                        default -> string;
                    };
            int count = Math.min(buffer.length, answer.length());
            answer.slice(0, count).copyTo(buffer, 0);
            return count;
        });
        try {
            PlayedDevice device = PlayedDevice.of(descriptors.read("1-1", 2, input.choice() - 1), parts);
            for (ReaderInfo reader : Readers.of(device).list()) {
                Target.assertPrintable(reader);
                assertFalse(reader.slots().isEmpty());
                reader.slots().forEach(DescriptorFuzz::describe);
            }
            return driver.play(device, input.variant());
        } catch (ReaderException e) {
            return Target.refused(e);
        }
    }

    private static void describe(SlotInfo slot) {
        ClassDescriptor descriptor = slot.descriptor();
        Target.assertPrintable(
                List.of(slot, slot.obstacle(), descriptor.voltages(), descriptor.protocols(), descriptor.features()));
    }
}
