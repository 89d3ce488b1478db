package org.ccid4j.cli;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a block number: decimal, or hex with {@code 0x} or a trailing {@code h} as the manuals write it. */
final class BlockNumber implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
        if (text.matches("[0-9]{1,5}")) {
            return Integer.parseInt(text);
        }
        if (text.matches("(?i)0x[0-9a-f]{1,4}|[0-9a-f]{1,4}h")) {
            return Integer.parseInt(text.replaceAll("(?i)^0x|h$", ""), 16);
        }
        throw new TypeConversionException("'" + text + "' is no number from 0 to 65535, such as 4 or 0x3C");
    }
}
