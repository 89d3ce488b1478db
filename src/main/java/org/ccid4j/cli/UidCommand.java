package org.ccid4j.cli;

import java.io.IOException;
import org.ccid4j.Bytes;
import picocli.CommandLine.Command;

@Command(description = "Wait for a contactless card and print its UID.")
final class UidCommand implements Action {
    @Override
    public void run(Context context) throws IOException {
        Bytes uid = context.card().uid();
        context.output().result(uid.toString(), JsonObject.of("uid", uid));
    }
}
