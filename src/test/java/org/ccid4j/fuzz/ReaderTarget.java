package org.ccid4j.fuzz;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbDeviceInfo;

/**
 * Runs the whole driver on a device that says what the fuzzer likes. An input chooses a reader and a call, and its
 * parts are the events of a {@link PlayedDevice}. The seeds are the simulator's answers to each call.
 */
abstract class ReaderTarget implements Target {
    final List<String> specs;
    private final List<UsbDeviceInfo> devices;

    ReaderTarget(List<String> specs) {
        this.specs = specs;
        this.devices = specs.stream()
                .map(spec -> Simulator.of(spec).devices().get(0).info())
                .toList();
    }

    abstract List<Call> calls(Reader reader) throws ReaderException;

    @Override
    public List<Input> seeds() throws ReaderException {
        List<Input> seeds = new ArrayList<>();
        for (int choice = 0; choice < specs.size(); choice++) {
            List<Conversation> conversations = record(specs.get(choice));
            for (int call = 0; call < conversations.size(); call++) {
                seeds.add(Input.of(choice, call, conversations.get(call).events));
            }
        }
        return seeds;
    }

    @Override
    public final boolean run(Input input) {
        return play(PlayedDevice.of(input.choose(devices), input.parts()), input.variant());
    }

    final boolean play(PlayedDevice device, int call) {
        try (Readers readers = Readers.of(device)) {
            List<Call> calls = calls(readers.open());
            calls.get(call % calls.size()).run();
            return true;
        } catch (ReaderException e) {
            return Target.refused(e);
        }
    }

    /** The conversations of all calls on all readers. */
    final List<Conversation> record() throws ReaderException {
        List<Conversation> all = new ArrayList<>();
        for (String spec : specs) {
            all.addAll(record(spec));
        }
        return all;
    }

    private List<Conversation> record(String spec) throws ReaderException {
        List<Conversation> conversations = new ArrayList<>();
        for (int call = 0, count = 1; call < count; call++) {
            try (Conversation conversation = new Conversation(spec);
                    Readers readers = Readers.of(conversation.device())) {
                List<Call> calls = calls(readers.open());
                count = calls.size();
                conversations.add(conversation);
                try {
                    calls.get(call).run();
                } catch (ReaderException e) {
                    // What a model or a tag refuses makes a seed too.
                    Target.refused(e);
                }
            }
        }
        return conversations;
    }
}
