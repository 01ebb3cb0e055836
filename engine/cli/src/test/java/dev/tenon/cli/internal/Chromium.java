package dev.tenon.cli.internal;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.remote.CommandInfo;
import org.openqa.selenium.remote.HttpCommandExecutor;
import org.openqa.selenium.remote.RemoteExecuteMethod;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.openqa.selenium.remote.http.HttpClient;
import org.openqa.selenium.remote.http.HttpMethod;

/** The machine's Chromium, headless and kept off the network. */
record Chromium(ChromeDriverService service, RemoteWebDriver driver) implements AutoCloseable {
    private static final String DEVTOOLS = "devtools";

    /** Skips the test if the browser or its driver is not on the PATH. */
    static Chromium start(Path profile) throws IOException {
        ChromeOptions options = new ChromeOptions()
                .setBinary(find("chromium", "chromium-browser"))
                .addArguments(
                        "--headless",
                        "--user-data-dir=" + profile,
                        "--window-size=1280,800",
                        "--force-prefers-reduced-motion",
                        "--no-first-run",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-quic",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            // Chromium's sandbox refuses to start as root.
            options.addArguments("--no-sandbox");
        }
        ChromeDriverService service = new ChromeDriverService.Builder()
                .usingDriverExecutable(find("chromedriver"))
                .build();
        service.start();
        try {
            CommandInfo devtools = new CommandInfo("/session/:sessionId/goog/cdp/execute", HttpMethod.POST);
            HttpClient client = HttpClient.Factory.createDefault().createClient(service.getUrl());
            return new Chromium(
                    service,
                    new RemoteWebDriver(
                            new HttpCommandExecutor(client, Map.of(DEVTOOLS, devtools), service.getUrl()), options));
        } catch (RuntimeException failed) {
            service.stop();
            throw failed;
        }
    }

    /** Sets the size of the page, which unlike a window's may be that of a phone. */
    void resize(int width, int height) {
        devtools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    void downloadTo(Path folder) {
        devtools("Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    private void devtools(String command, Map<String, Object> parameters) {
        new RemoteExecuteMethod(driver).execute(DEVTOOLS, Map.of("cmd", command, "params", parameters));
    }

    @Override
    public void close() {
        try {
            driver.quit();
        } finally {
            // Closing the service would wait five seconds, and leave its process running.
            service.stop();
        }
    }

    private static File find(String... names) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst()
                .orElseGet(() -> {
                    String notice = "The browser test is skipped: " + names[0] + " is not on the PATH";
                    // Maven counts skipped tests, but does not print why.
                    System.err.println(notice);
                    return abort(notice);
                });
    }
}
