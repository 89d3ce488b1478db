package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Capability;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.UsbEndpoint;
import picocli.CommandLine.Command;

@Command(description = "Show a reader's descriptors and firmware.")
final class InfoCommand implements Action {
    @Override
    public void run(Context context) throws IOException {
        ReaderInfo reader = context.readerInfo();
        Output output = context.output();
        JsonObject json =
                ListCommand.describe(reader).with("release", bcd(reader.usb().release()));
        output.field("Reader", reader.name());
        reader.model().ifPresent(model -> output.field("Model", model));
        output.field("Port path", reader.portPath());
        output.field(
                "USB ID", reader.usb().usbId() + ", release " + bcd(reader.usb().release()));
        reader.usb().serial().ifPresent(serial -> output.field("USB serial", serial));

        printFirmware(reader, output, json);

        List<JsonObject> slots = new ArrayList<>();
        for (SlotInfo slot : reader.slots()) {
            if (slot.slotInInterface() == 0) {
                printInterface(output, slot);
            }
            output.field("  Slot " + slot.index(), slot.label());
            slots.add(describe(slot));
        }
        output.json(json.with("slots", slots));
    }

    /** Only this part opens the reader, so one that is busy or forbidden still shows its descriptors. */
    private static void printFirmware(ReaderInfo info, Output output, JsonObject json) throws ReaderException {
        try (AcsReader reader = AcsReader.open(info)) {
            output.field("Firmware", reader.firmwareVersion());
            json.with("firmware", reader.firmwareVersion());
            if (reader.supports(Capability.SERIAL_NUMBER)) {
                String serial = reader.serialNumber();
                output.field("Serial number", serial);
                json.with("serialNumber", serial);
            }
        } catch (NotSupportedException otherMake) {
            json.with("firmware", Optional.empty());
        } catch (ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException e) {
            output.note("The firmware version or serial number is missing: " + e.getMessage());
            json.with("problem", String.valueOf(e.getMessage()));
        }
    }

    private static void printInterface(Output output, SlotInfo first) {
        ClassDescriptor descriptor = first.descriptor();
        output.line("Interface " + first.usbInterface().number() + ", CCID " + bcd(descriptor.release()));
        first.obstacle().ifPresent(why -> output.field("  Not usable", why));
        output.field("  Level", descriptor.level());
        output.field("  Protocols", join(descriptor.protocols()));
        output.field("  Voltages", join(descriptor.voltages()));
        output.field("  Clock", descriptor.defaultClockKilohertz() + " kHz, at most " + descriptor.maxClockKilohertz());
        output.field("  Data rate", descriptor.defaultDataRate() + " bit/s, at most " + descriptor.maxDataRate());
        output.field("  Message size", descriptor.maxMessageLength());
        output.field("  IFSD", descriptor.maxIfsd());
        output.field(
                "  Features",
                join(descriptor.features()).toLowerCase(Locale.ROOT).replace('_', ' '));
        output.field(
                "  Endpoints",
                join(first.usbInterface().endpoints().stream()
                        .map(InfoCommand::describe)
                        .toList()));
    }

    private static JsonObject describe(SlotInfo slot) {
        ClassDescriptor descriptor = slot.descriptor();
        return ListCommand.describe(slot)
                .with("interface", slot.usbInterface().number())
                .with("level", descriptor.level())
                .with("protocols", descriptor.protocols())
                .with("voltages", descriptor.voltages())
                .with("features", descriptor.features())
                .with("maxMessageLength", descriptor.maxMessageLength())
                .with("classDescriptor", descriptor.bytes());
    }

    private static String describe(UsbEndpoint endpoint) {
        return Text.hex(endpoint.address(), 2) + " " + endpoint.type().name().toLowerCase(Locale.ROOT)
                + (endpoint.isIn() ? "-in" : "-out") + " (" + endpoint.packetSize() + " bytes)";
    }

    private static String bcd(int release) {
        return Text.hex(release >> 8, 1) + "." + Text.hex(release & 0xFF, 2);
    }

    private static String join(Collection<?> items) {
        return items.isEmpty() ? "none" : items.stream().map(Object::toString).collect(Collectors.joining(", "));
    }
}
