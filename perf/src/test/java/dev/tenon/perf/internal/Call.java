package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;

/** A finished call of the command. */
record Call(int status, String out, String err) {
    static Call of(String arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(arguments.split(" "));
        return new Call(status, out.toString(), err.toString());
    }

    static Call succeeding(String arguments) {
        Call call = of(arguments);
        assertThat(call.status).as("%s", call.err).isZero();
        return call;
    }

    List<String> json() {
        return out.lines().filter(line -> line.startsWith("{")).toList();
    }
}
