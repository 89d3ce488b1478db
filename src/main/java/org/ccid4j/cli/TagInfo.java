package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.tag.AccessConditions;
import org.ccid4j.tag.AccessConditions.Operation;
import org.ccid4j.tag.BlockTag;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.DesfireTag;
import org.ccid4j.tag.Iso15693Tag;
import org.ccid4j.tag.IsoDepTag;
import org.ccid4j.tag.KeyType;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.TagRefusedException;
import org.ccid4j.tag.UltralightTag;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "info", description = "Print a tag's type, UID and size, and what it tells of itself.")
final class TagInfo implements Action {
    @Option(names = "--access", description = "Also print which key may do what in each MIFARE Classic sector.")
    private boolean access;

    @Mixin
    private TagOptions options = new TagOptions();

    /** Facts, printed as they come and kept for {@code --json}. */
    private record Report(Output output, JsonObject json) {
        void add(String label, String name, Object value) {
            output.field(label, value);
            json.with(name, value);
        }

        void addByte(String label, String name, OptionalInt value) {
            value.ifPresent(present -> add(label, name, Bytes.of(present)));
        }
    }

    @Override
    public void run(Context context) throws IOException {
        Tag tag = options.tag(context);
        if (access && !(tag instanceof ClassicTag)) {
            throw TagOptions.notFor(tag, "--access", "MIFARE Classic");
        }
        Report report = new Report(context.output(), JsonObject.of("type", tag.type()));
        report.add("Type", "name", tag.name());
        report.add("UID", "uid", tag.uid());
        report.add("ATR", "atr", tag.atr().bytes());
        tag.activationData().ifPresent(data -> report.add("Activation data", "activationData", data));
        if (tag instanceof IsoDepTag card) {
            card.ats().ifPresent(ats -> report.add("ATS", "ats", ats));
        }
        if (tag instanceof BlockTag blocks) {
            String unit = tag instanceof UltralightTag ? " pages of " : " blocks of ";
            report.output.field("Memory", blocks.blockCount() + unit + blocks.blockSize() + " bytes");
            report.json.with("blocks", blocks.blockCount()).with("blockSize", blocks.blockSize());
        }
        try {
            addDetails(report, tag);
        } catch (TagRefusedException | NotSupportedException e) {
            context.output().note("The tag tells no more. " + e.getMessage());
        }
        context.output().json(report.json);
    }

    private void addDetails(Report report, Tag tag) throws ReaderException {
        if (tag instanceof ClassicTag classic) {
            report.add("Sectors", "sectors", classic.sectorCount());
            if (access) {
                addAccess(report, classic);
            }
        } else if (tag instanceof UltralightTag ultralight) {
            report.add("User pages", "userPages", Text.ranges(userPages(ultralight)));
            ultralight.version().ifPresent(version -> report.add("Version", "version", version));
            report.add(
                    "Protection",
                    "protection",
                    ultralight.protection().map(TagInfo::describe).orElse("none"));
        } else if (tag instanceof DesfireTag desfire) {
            DesfireTag.Version version = desfire.version();
            report.add("Product", "product", version.product());
            report.add("Bytes of memory", "storageSize", version.storageSize());
            report.add("Hardware", "hardware", version.hardware());
            report.add("Software", "software", version.software());
        } else if (tag instanceof Iso15693Tag vicinity) {
            Iso15693Tag.SystemInfo info = vicinity.systemInfo();
            report.addByte("DSFID", "dsfid", info.dsfid());
            report.addByte("AFI", "afi", info.afi());
            report.addByte("IC reference", "icReference", info.icReference());
        }
    }

    private static List<Integer> userPages(UltralightTag tag) {
        return IntStream.range(0, tag.blockCount())
                .filter(page -> tag.specialRole(page).isEmpty())
                .boxed()
                .toList();
    }

    private static String describe(UltralightTag.Protection protection) {
        boolean reads = protection.restriction() == UltralightTag.Restriction.READS_AND_WRITES;
        return (reads ? "reads and writes" : "writes") + " from page " + protection.firstPage() + " on";
    }

    private static void addAccess(Report report, ClassicTag tag) throws ReaderException {
        List<Optional<Bytes>> bits = new ArrayList<>();
        for (int sector = 0; sector < tag.sectorCount(); sector++) {
            try {
                AccessConditions conditions = tag.accessConditions(sector);
                bits.add(Optional.of(conditions.bytes()));
                report.output.field("Sector " + sector, describe(conditions));
            } catch (TagRefusedException e) {
                bits.add(Optional.empty());
                report.output.field("Sector " + sector, "no key");
            }
        }
        report.json.with("accessBits", bits);
    }

    /** Such as "787788  read AB AB AB  write B B B  ...", with a column for each group of blocks. */
    private static String describe(AccessConditions conditions) {
        StringBuilder text = new StringBuilder(conditions.toString());
        for (Operation operation : Operation.values()) {
            text.append("  ").append(operation.name().toLowerCase(Locale.ROOT));
            List<String> groups = IntStream.range(0, 3)
                    .mapToObj(group -> letters(conditions.keysFor(operation, group)))
                    .toList();
            text.append(' ').append(Set.copyOf(groups).size() == 1 ? groups.get(0) : String.join("/", groups));
        }
        return text + "  keys " + letters(conditions.keysToChangeKeys()) + "  conditions "
                + letters(conditions.keysToChangeConditions());
    }

    private static String letters(Set<KeyType> keys) {
        return keys.isEmpty() ? "-" : keys.stream().map(KeyType::name).collect(Collectors.joining());
    }
}
