package dev.tenon.cli.internal.page;

import static java.net.HttpURLConnection.HTTP_BAD_METHOD;
import static java.net.HttpURLConnection.HTTP_BAD_REQUEST;
import static java.net.HttpURLConnection.HTTP_CONFLICT;
import static java.net.HttpURLConnection.HTTP_FORBIDDEN;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_NO_CONTENT;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Answers the page's requests.
 *
 * @param actions what a POST to each path does
 * @param visited told of every request that the gate admits
 */
record Routes(
        AccessCheck accessCheck,
        PageState state,
        Viewers viewers,
        Map<String, Consumer<Parameters>> actions,
        Runnable visited)
        implements HttpHandler {
    private static final Map<String, String> FILE_TYPES = Map.of(
            "index.html", "text/html",
            "page.css", "text/css",
            "page.js", "text/javascript",
            "charts.js", "text/javascript",
            "choices.js", "text/javascript",
            "dom.js", "text/javascript",
            "finder.js", "text/javascript",
            "icon.svg", "image/svg+xml");

    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                    + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
            "Cache-Control",
            "no-store",
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "Referrer-Policy",
            "same-origin",
            "X-Content-Type-Options",
            "nosniff");

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            HEADERS.forEach(exchange.getResponseHeaders()::set);
            Optional<String> path = accessCheck.admit(
                    exchange.getRequestHeaders(),
                    requireNonNullElse(exchange.getRequestURI().getRawPath(), ""));
            if (path.isEmpty()) {
                refuse(exchange, HTTP_FORBIDDEN, "Open the whole address that tenon printed.");
            } else {
                visited.run();
                try {
                    route(exchange, path.get().isEmpty() ? "index.html" : path.get());
                } catch (Parameters.Malformed malformed) {
                    refuse(exchange, HTTP_BAD_REQUEST, String.valueOf(malformed.getMessage()));
                }
            }
        }
    }

    private void route(HttpExchange exchange, String path) throws IOException {
        Parameters parameters = Parameters.parse(exchange.getRequestURI().getRawQuery());
        Consumer<Parameters> action = actions.get(path);
        String type = FILE_TYPES.get(path);
        String method = action == null ? "GET" : "POST";
        if (!exchange.getRequestMethod().equals(method)) {
            exchange.getResponseHeaders().set("Allow", method);
            refuse(exchange, HTTP_BAD_METHOD, "Use " + method + ".");
        } else if (action != null) {
            action.accept(parameters);
            exchange.sendResponseHeaders(HTTP_NO_CONTENT, -1);
        } else if (type != null) {
            try (InputStream file = requireNonNull(Routes.class.getResourceAsStream(path))) {
                send(exchange, HTTP_OK, type, file.readAllBytes());
            }
        } else if (path.equals("state")) {
            sendState(exchange, parameters);
        } else if (path.equals("query")) {
            send(
                    exchange,
                    HTTP_OK,
                    "application/json",
                    state.queryAndPlan().toString().getBytes(UTF_8));
        } else if (path.equals("result.csv")) {
            sendResult(exchange);
        } else {
            refuse(exchange, HTTP_NOT_FOUND, "There is no such page.");
        }
    }

    private void sendState(HttpExchange exchange, Parameters parameters) throws IOException {
        String viewer = parameters.text("viewer");
        viewers.heard(viewer);
        try {
            state.awaitNews(parameters.text("shown"));
        } catch (InterruptedException _) {
            throw new InterruptedIOException();
        }
        PageState.Answer answer = state.answer(parameters);
        send(exchange, HTTP_OK, "application/json", answer.json().toString().getBytes(UTF_8));
        exchange.getResponseBody().flush();
        if (answer.isFinal()) {
            viewers.informed(viewer);
        } else {
            viewers.heard(viewer);
        }
    }

    private void sendResult(HttpExchange exchange) throws IOException {
        Download download = state.download().orElse(null);
        if (download == null) {
            refuse(exchange, HTTP_CONFLICT, "There are no values yet; ask again once the page shows some.");
            return;
        }
        exchange.getResponseHeaders().set("Content-Type", "text/csv; charset=utf-8");
        exchange.getResponseHeaders()
                .set("Content-Disposition", "attachment; filename=\"" + download.fileName() + "\"");
        exchange.sendResponseHeaders(HTTP_OK, 0);
        download.writeTo(exchange.getResponseBody());
    }

    private static void refuse(HttpExchange exchange, int status, String reason) throws IOException {
        // The server logs a warning at a body in answer to HEAD.
        if (exchange.getRequestMethod().equals("HEAD")) {
            exchange.sendResponseHeaders(status, -1);
        } else {
            send(exchange, status, "text/plain", (reason + "\n").getBytes(UTF_8));
        }
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
    }
}
