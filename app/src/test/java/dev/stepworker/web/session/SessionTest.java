package dev.stepworker.web.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class SessionTest extends PageTestBase {
  private String signIn() {
    return send("GET", "/?token=" + TOKEN, "").header("Set-Cookie").replaceFirst(";.*", "");
  }

  @Test
  void signingOutEndsEveryCopyOfTheCookieForGoodAndNoOtherSession() {
    String other = signIn();
    PageForm signOut = form("/", "Sign out");
    signOut.send();
    for (int start = 0; start < 2; start++) {
      assertThat(get("/").status()).isEqualTo(401);
      assertThat(get("/api/jobs").status()).isEqualTo(401);
      assertThat(signOut.send().status()).isEqualTo(401);
      assertThat(send("GET", "/", "", "Cookie", other).status()).isEqualTo(200);
      restartServer();
    }
  }

  @Test
  void theLinkSignsInAgainAfterSigningOut() {
    form("/", "Sign out").send();
    String fresh =
        send("GET", "/?token=" + TOKEN, "", "Cookie", cookie())
            .header("Set-Cookie")
            .replaceFirst(";.*", "");
    assertThat(fresh).isNotEmpty().isNotEqualTo(cookie());
    assertThat(send("GET", "/", "", "Cookie", fresh).status()).isEqualTo(200);
    assertThat(get("/").status()).isEqualTo(401);
  }

  @Test
  void sessionsThatHaveRunOutAreClearedAway() throws IOException {
    define("w", traced("a"));
    form("/workflows/w", "Add to the queue").send();
    clock.advance(Tokens.SESSION);
    signIn();
    try (Stream<Path> sessions = Files.list(home.resolve("state/sessions"))) {
      assertThat(sessions).hasSize(1);
    }
  }
}
