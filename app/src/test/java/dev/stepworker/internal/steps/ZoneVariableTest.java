package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ZoneVariableTest {
  /** Past the changes that the zone database lists one by one. */
  private static final Instant FROM = Instant.parse("2101-01-01T00:00:00Z");

  @Test
  void withoutZoneFilesDateStillAgreesWithJavaAroundEachChangeOfTheClocks() throws IOException {
    Map<String, ZoneId> distinct = new HashMap<>();
    for (String id : ZoneId.getAvailableZoneIds()) {
      distinct.put(ZoneVariable.spelledOut(ZoneId.of(id)), ZoneId.of(id));
    }
    assertThat(distinct).hasSizeGreaterThan(40);
    for (Map.Entry<String, ZoneId> each : distinct.entrySet()) {
      ZoneId zone = each.getValue();
      List<Instant> times = new ArrayList<>(List.of(FROM));
      ZoneOffsetTransition change = zone.getRules().nextTransition(FROM);
      while (change != null && times.size() < 30) {
        times.addAll(List.of(change.getInstant().minusSeconds(1), change.getInstant()));
        change = zone.getRules().nextTransition(change.getInstant());
      }
      assertThat(date(each.getKey(), times))
          .as("%s as %s", zone, each.getKey())
          .isEqualTo(
              times.stream()
                  .map(DateTimeFormatter.ofPattern("xx").withZone(zone)::format)
                  .toList());
    }
  }

  private static List<String> date(String tz, List<Instant> times) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("date", "-f", "-", "+%z");
    builder.environment().put("TZ", tz);
    Process date = builder.start();
    try (OutputStream in = date.getOutputStream()) {
      for (Instant time : times) {
        in.write(("@" + time.getEpochSecond() + "\n").getBytes(UTF_8));
      }
    }
    return new String(date.getInputStream().readAllBytes(), UTF_8).lines().toList();
  }
}
