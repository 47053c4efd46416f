package dev.stepworker.internal.steps;

import java.io.File;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneOffsetTransitionRule;
import java.time.zone.ZoneRules;
import java.util.List;

/** A zone as the C library wants it in {@code TZ}. */
final class ZoneVariable {
  private static final int HOUR = 3600;
  private static final int WEEK_DAYS = 7;
  private static final int LAST_WEEK = 5;

  private ZoneVariable() {}

  /**
   * The zone's name if the machine knows it, and else its rules. The C library takes an unknown
   * name for UTC without a word, and many containers have no zone files.
   */
  static String of(ZoneId zone) {
    return new File("/usr/share/zoneinfo", zone.getId()).isFile() ? zone.getId() : spelledOut(zone);
  }

  /** Writes the zone's current rules in the form that POSIX defines. */
  static String spelledOut(ZoneId zone) {
    ZoneRules rules = zone.getRules();
    List<ZoneOffsetTransitionRule> yearly = rules.getTransitionRules();
    if (yearly.size() != 2) {
      return offset(rules.getOffset(Instant.MAX));
    }
    boolean springFirst = yearly.get(0).createTransition(2000).isGap();
    ZoneOffsetTransitionRule spring = yearly.get(springFirst ? 0 : 1);
    ZoneOffsetTransitionRule autumn = yearly.get(springFirst ? 1 : 0);
    return offset(spring.getOffsetBefore())
        + offset(spring.getOffsetAfter())
        + ","
        + change(spring)
        + ","
        + change(autumn);
  }

  /** A name, and then the offset, which POSIX counts westwards. */
  private static String offset(ZoneOffset offset) {
    int seconds = offset.getTotalSeconds();
    return seconds == 0 ? "UTC0" : "<" + offset.getId().replace(":", "") + ">" + time(-seconds);
  }

  /** Such as {@code M3.5.0/2:00:00} for two o'clock on the last Sunday of March. */
  private static String change(ZoneOffsetTransitionRule rule) {
    int day = rule.getDayOfMonthIndicator();
    boolean last = day < 0 || day + WEEK_DAYS - 1 == rule.getMonth().maxLength();
    // POSIX has weeks that begin on the 1st, 8th and so on. Other days are hours added to those.
    int shift = last ? 0 : (day - 1) % WEEK_DAYS;
    ZoneOffsetTransition sample = rule.createTransition(2000);
    LocalTime wall = sample.getDateTimeBefore().toLocalTime();
    int weekday = sample.getDateTimeBefore().getDayOfWeek().getValue();
    // The change may fall on the day before or after the rule's own, as one given in UTC can.
    int daysOff = Math.floorMod(weekday - rule.getDayOfWeek().getValue() + 1, WEEK_DAYS) - 1;
    return "M"
        + rule.getMonth().getValue()
        + "."
        + (last ? LAST_WEEK : (day - 1) / WEEK_DAYS + 1)
        + "."
        + Math.floorMod(rule.getDayOfWeek().getValue() - shift, WEEK_DAYS)
        + "/"
        + time((shift + daysOff) * 24 * HOUR + wall.toSecondOfDay());
  }

  private static String time(int seconds) {
    int size = Math.abs(seconds);
    return (seconds < 0 ? "-" : "") + size / HOUR + ":" + size / 60 % 60 + ":" + size % 60;
  }
}
