package org.ccid4j.cli;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.TypeConversionException;

/** The table of commands. Only the one that is asked for is loaded, since loading all would triple the start-up time. */
final class Commands {
    static final String SEE_SHARED_OPTIONS =
            "\nFor --reader, --sim, --json and the other shared options, see: ccid --help\n";

    private static final List<String> NAMES = List.of(
            "list", "info", "doctor", "watch", "uid", "atr", "apdu", "escape", "tag", "ndef", "led", "beep", "lcd",
            "config", "storage", "sam", "emulate", "run", "conform", "bench", "decode", "sim");

    private Commands() {}

    static ParseResult parse(List<String> arguments, GlobalOptions options) {
        List<String> words = new ArrayList<>(arguments);
        int at = 0;
        while (at < words.size() && words.get(at).startsWith("-")) {
            at += GlobalOptions.WITH_VALUE.contains(words.get(at)) ? 2 : 1;
        }
        if (at < words.size() && words.get(at).equals("help")) {
            words.remove(at);
            words.add("--help");
        }
        String name = at < words.size() ? words.get(at) : "";
        return tree(NAMES.contains(name) ? List.of(name) : NAMES, options).parseArgs(words.toArray(new String[0]));
    }

    /** Every command, as the manual page and the shell completion need it. */
    static CommandLine all() {
        return tree(NAMES, new GlobalOptions());
    }

    /** The help of a command leaves out the options that all commands share. */
    static String help(CommandLine command) {
        CommandSpec spec = command.getCommandSpec();
        if (command.getParent() == null) {
            return command.getUsageMessage(CommandLine.Help.Ansi.OFF);
        }
        CommandSpec own = CommandSpec.create().name(spec.qualifiedName());
        own.usageMessage()
                .description(spec.usageMessage().description())
                .footer(spec.usageMessage().footer());
        spec.options().stream().filter(option -> !option.inherited()).forEach(own::addOption);
        spec.positionalParameters().forEach(own::addPositional);
        String commands = command.getHelp().commandList();
        return new CommandLine(own).getUsageMessage(CommandLine.Help.Ansi.OFF)
                + (commands.isEmpty() ? "" : "Commands:\n" + commands)
                + SEE_SHARED_OPTIONS;
    }

    private static CommandLine tree(List<String> names, GlobalOptions options) {
        CommandSpec root = CommandSpec.forAnnotatedObject(options).name("ccid");
        root.usageMessage()
                .customSynopsis("ccid [OPTIONS] COMMAND")
                .description("Drives USB smart-card and NFC readers directly, with no pcscd.")
                .footer(
                        "",
                        "Exit status: 0 done, 1 refused or a check failed, 2 bad usage or input, 3 no reader, 4 no card,"
                                + " 5 busy, 6 permission denied, 7 timeout or reader gone.",
                        "",
                        "Try it with no reader: ccid --sim acr122u:classic1k uid");
        CommandLine ccid = new CommandLine(root);
        for (String name : names) {
            ccid.addSubcommand(name, create(name));
        }
        return configure(ccid);
    }

    /** Makes {@code command} and its subcommands read their words as all commands do. */
    static CommandLine configure(CommandLine command) {
        return command.registerConverter(Bytes.class, new Hex())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true);
    }

    private static Object create(String name) {
        return switch (name) {
            case "list" -> new ListCommand();
            case "info" -> new InfoCommand();
            case "doctor" -> new DoctorCommand();
            case "watch" -> new WatchCommand();
            case "uid" -> new UidCommand();
            case "atr" -> new AtrCommand();
            case "apdu" -> new ApduCommand();
            case "escape" -> new EscapeCommand();
            case "tag" -> new TagCommand();
            case "ndef" -> new NdefCommand();
            case "led" -> new LedCommand();
            case "beep" -> new BeepCommand();
            case "lcd" -> new LcdCommand();
            case "config" -> new ConfigCommand();
            case "storage" -> new StorageCommand();
            case "sam" -> new SamCommand();
            case "emulate" -> new EmulateCommand();
            case "run" -> new RunCommand();
            case "conform" -> new ConformCommand();
            case "bench" -> new BenchCommand();
            case "decode" -> new DecodeCommand();
            case "sim" -> new SimCommand();
            default -> throw new IllegalArgumentException("no command " + name);
        };
    }

    /** No lambda, which would keep all of picocli's converters out of the launcher's class archive. */
    private static final class Hex implements ITypeConverter<Bytes> {
        @Override
        public Bytes convert(String text) {
            try {
                return Bytes.hex(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }
}
