package dev.tenon.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The server of {@code --serve}, without a browser. */
class ServeTest extends WithFiles {
    private RunningCall call;
    private URI page;

    @BeforeEach
    void serve() throws IOException {
        right(ids(3000));
        call = new RunningCall(
                null, "aggregate", "--serve", "-", right, "--on", "id", "--agg", "count(*)", "--group-by", "id");
        call.feed("id\n");
        page = call.page();
    }

    @AfterEach
    void end() throws IOException {
        call.close();
    }

    @Test
    void servesOnlyItsOwnAddressAndOrigin() throws IOException {
        String host = "Host: " + page.getAuthority();
        assertThat(page.toString()).matches("http://127\\.0\\.0\\.1:\\d+/[0-9a-f]{32}/");
        assertThat(ask("GET", "")).contains(" 200 ", "default-src 'none'", "<!doctype html>");
        assertThat(send("GET " + page.getPath(), "Host: localhost:" + page.getPort()))
                .contains(" 200 ");
        assertThat(List.of(
                        send("GET /", host),
                        send("GET /" + "0".repeat(32) + "/state", host),
                        send("GET " + page.getPath(), "Host: other.example:" + page.getPort()),
                        send("GET " + page.getPath(), "Accept: */*"),
                        send("POST " + page.getPath() + "stop", host + "\r\nOrigin: http://other.example"),
                        send("POST " + page.getPath() + "stop", host + "\r\nOrigin: null")))
                .allMatch(reply -> reply.startsWith("HTTP/1.1 403 ") && !reply.contains(page.getPath()));
        assertThat(ask("GET", "stop")).contains(" 405 ");
        assertThat(ask("GET", "Routes.class")).contains(" 404 ");
        assertThat(ask("GET", "state?confidence=1")).contains(" 400 ");
        assertThat(ask("GET", "state?aggregate=1")).contains(" 400 ");
        assertThat(ask("GET", "state")).contains("\"phase\":\"running\"");
    }

    @Test
    void keepsTheLargestGroupsOnShowAfterTheEndUntilItIsQuit() throws Exception {
        call.feed(ids(3000).substring("id\n".length()) + "2999\n");
        call.endInput();
        RunningCall.await(call::err, said -> said.contains("The run has ended") && said.contains("Ctrl-C"));
        assertThat(call.out()).hasLineCount(3001);

        String reply = ask("GET", "state");
        Map<?, ?> charts = (Map<?, ?>)
                JSON.std.mapFrom(reply.substring(reply.indexOf('{'))).get("charts");
        assertThat((List<?>) charts.get("rows")).hasSize(50).last().asString().contains("label=2999");
        assertThat(reply).contains("\"phase\":\"exact\"", "50 largest of 3,000 groups");

        assertThat(ask("POST", "quit")).contains(" 204 ");
        assertThat(call.outcome().status()).isZero();
        assertThatThrownBy(() -> ask("GET", "")).isInstanceOf(ConnectException.class);
    }

    @Test
    void refusesAPortThatIsTaken() {
        Call.of("aggregate", left, right, "--on", "id", "--agg", "count(*)", "--serve", page.getPort())
                .assertFails(2, "cannot serve on port", "any free one");
    }

    private String ask(String method, String path) throws IOException {
        return send(method + " " + page.getPath() + path, "Host: " + page.getAuthority());
    }

    /** Java's HTTP client would not send another Host. */
    private String send(String request, String headers) throws IOException {
        try (Socket socket = new Socket(page.getHost(), page.getPort())) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.1\r\n" + headers + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
