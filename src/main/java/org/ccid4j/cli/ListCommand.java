package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import picocli.CommandLine.Command;

@Command(description = "List the readers and their slots, without opening them.")
final class ListCommand implements Action {
    @Override
    public void run(Context context) throws IOException {
        Output output = context.output();
        List<ReaderInfo> readers = context.readers().list(context.options().reader);
        List<JsonObject> described = new ArrayList<>();
        for (ReaderInfo reader : readers) {
            output.line(reader.portPath() + "  " + reader.usb().usbId() + "  " + reader.name()
                    + reader.usb().serial().map(serial -> "  serial " + serial).orElse(""));
            List<JsonObject> slots = new ArrayList<>();
            for (SlotInfo slot : reader.slots()) {
                output.line("  slot " + slot.index() + "  " + slot.label()
                        + slot.obstacle()
                                .map(why -> "  (not usable: " + why + ")")
                                .orElse(""));
                slots.add(describe(slot));
            }
            described.add(describe(reader).with("slots", slots));
        }
        output.json(described);
        if (readers.isEmpty()) {
            // This fails, with the advice that every other command gives.
            context.readerInfo();
        }
    }

    static JsonObject describe(ReaderInfo reader) {
        return JsonObject.of("portPath", reader.portPath())
                .with("usbId", reader.usb().usbId())
                .with("name", reader.name())
                .with("model", reader.model())
                .with("serial", reader.usb().serial());
    }

    static JsonObject describe(SlotInfo slot) {
        return JsonObject.of("index", slot.index())
                .with("label", slot.label())
                .with("kind", slot.kind())
                .with("obstacle", slot.obstacle());
    }
}
