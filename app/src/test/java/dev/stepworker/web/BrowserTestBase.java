package dev.stepworker.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/**
 * Headless Chromium on the page. Without one the tests are skipped, unless {@code
 * -Dbrowser=required}. Every test fails on a script error or an unexpected notice, which {@code
 * watch.js} reports.
 */
@Tag("one-database")
@ResourceLock("browser")
public abstract class BrowserTestBase extends PageTestBase {
  public static ChromeDriver browser;

  /** Signing in leads to the overview, which says this in every new home. */
  private final List<String> expected = new ArrayList<>(List.of("No tick has run yet"));

  private boolean signedIn;
  private boolean scripts = true;

  @BeforeAll
  static void startBrowser() throws IOException {
    Optional<File> driver = onPath("chromedriver");
    Optional<File> chromium = onPath("chromium", "chromium-browser", "google-chrome");
    if (driver.isEmpty() || chromium.isEmpty()) {
      String why = "The browser tests need chromium and chromedriver on the PATH";
      assertThat(System.getProperty("browser")).as(why).isNotEqualTo("required");
      System.err.println(why + ", so they are skipped.");
      return;
    }
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(chromium.get())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--window-size=1280,1000");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(driver.get()).build(), options);
    try (InputStream watch = BrowserTestBase.class.getResourceAsStream("watch.js")) {
      browser.executeCdpCommand(
          "Page.addScriptToEvaluateOnNewDocument",
          Map.of("source", new String(watch.readAllBytes(), UTF_8)));
    }
  }

  @AfterAll
  static void quitBrowser() {
    if (browser != null) {
      browser.quit();
      browser = null;
    }
  }

  @BeforeEach
  void needBrowser() {
    assumeTrue(browser != null, "there is no browser");
  }

  @AfterEach
  void noScriptFailedAndNoNoticeCameUnexpected() {
    if (browser == null) {
      return;
    }
    try {
      slowLine(Duration.ZERO);
      if (scripts && !browser.findElements(By.cssSelector("[data-live]")).isEmpty()) {
        awaitRefresh();
      }
    } finally {
      browser.get("about:blank");
      scripts(true);
    }
    assertThat(takeComplaints()).isEmpty();
  }

  /** The script errors and unexpected notices since the last call. */
  List<String> takeComplaints() {
    return browser.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !isExpected(message))
        .toList();
  }

  /** A refused request is judged by the notice that it leads to. A missing file leads to none. */
  private boolean isExpected(String message) {
    return message.contains("Failed to load resource")
        ? !message.contains("/assets/")
        : message.contains("\"notice: ") && expected.stream().anyMatch(message::contains);
  }

  /** Any other warning or complaint fails the test, however briefly it shows. */
  public void allowNotice(String... texts) {
    expected.addAll(List.of(texts));
  }

  public void seeNotice(String text) {
    allowNotice(text);
    see(text);
  }

  /** Waits until the page has fetched a fresh copy of itself, and dealt with it. */
  static void awaitRefresh() {
    String rounds = "return performance.getEntriesByName(location.href, 'resource').length";
    long before = (Long) browser.executeScript(rounds);
    eventually(() -> assertThat((Long) browser.executeScript(rounds)).isGreaterThan(before + 1));
  }

  public void scripts(boolean on) {
    scripts = on;
    browser.executeCdpCommand("Emulation.setScriptExecutionDisabled", Map.of("value", !on));
  }

  /** Requests reach the server at once, and their answers come so much later. */
  public static void slowLine(Duration delay) {
    browser.executeCdpCommand("Network.enable", Map.of());
    browser.executeCdpCommand(
        "Network.emulateNetworkConditions",
        Map.of(
            "offline",
            false,
            "latency",
            delay.toMillis(),
            "downloadThroughput",
            -1,
            "uploadThroughput",
            -1));
  }

  public void visit(String path) {
    if (!signedIn) {
      browser.get(server().signInLink());
      signedIn = true;
      // The first page loads again if the browser's zone is not the home's.
      see(
          "Times in "
              + browser.executeScript("return Intl.DateTimeFormat().resolvedOptions().timeZone"));
    }
    browser.get(root() + path);
  }

  /** Clicks the first button or link with this text, once there is one. */
  public void click(String label) {
    eventually(
        () ->
            browser
                .findElement(
                    By.xpath("(//button | //a | //summary)[normalize-space() = \"" + label + "\"]"))
                .click());
  }

  /** The control with this label. */
  public WebElement control(String label) {
    return browser.findElement(
        By.xpath(
            "//*[@id = //label[normalize-space(text()) = \""
                + label
                + "\"]/@for] | //label[normalize-space() = \""
                + label
                + "\"]/input"));
  }

  public void type(String label, String text) {
    eventually(
        () -> {
          control(label).clear();
          control(label).sendKeys(text);
        });
  }

  public void choose(String label, String option) {
    eventually(
        () ->
            control(label)
                .findElement(By.xpath(".//option[normalize-space() = \"" + option + "\"]"))
                .click());
  }

  public void see(String text) {
    see("body", text);
  }

  public void see(String selector, String text) {
    eventually(
        () -> assertThat(browser.findElement(By.cssSelector(selector)).getText()).contains(text));
  }

  /** Live parts are replaced at any moment, so every look and click is tried again. */
  public static void eventually(Runnable step) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .atMost(Duration.ofSeconds(45))
        .ignoreExceptions()
        .untilAsserted(step::run);
  }

  private static Optional<File> onPath(String... names) {
    return Stream.of(System.getenv("PATH").split(":"))
        .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
        .filter(File::canExecute)
        .findFirst();
  }
}
