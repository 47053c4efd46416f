package dev.stepworker.internal.home.settings;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads {@code notify}, in the settings or in a workflow. */
public final class NotifyReader {
  private NotifyReader() {}

  /** For a workflow, whose validator checks the addresses and the URL. */
  public static Notify read(YamlNode yaml) {
    return read(yaml, address -> {}, url -> {});
  }

  static Notify read(YamlNode yaml, Consumer<String> checkAddress, Consumer<String> checkUrl) {
    if (!yaml.isMap() && !yaml.isList() && yaml.text().equalsIgnoreCase("false")) {
      return Notify.off();
    }
    if (!yaml.isMap() || yaml.map().isEmpty()) {
      throw new BadInputException(
          "it names no channel: write it like {mail: you@example.com}, or as false for no"
              + " messages");
    }
    return new YamlSchema<Notify>()
        .key("on", NotifyReader::occasions)
        .key("after-failures", (notify, value) -> notify.afterFailures(value.integer()))
        .key("mail", (notify, value) -> notify.mail(addresses(value, checkAddress)))
        .key(
            "webhook",
            (notify, value) -> {
              if (!value.text().isBlank()) {
                checkUrl.accept(value.text());
              }
              return notify.webhook(value.text());
            })
        .key("run", (notify, value) -> notify.run(value.text()))
        .apply(Notify.inherited(), yaml.map());
  }

  private static Notify occasions(Notify start, YamlNode yaml) {
    if (yaml.oneOrMore().isEmpty()) {
      throw new BadInputException("the list is empty: for no messages, write 'notify: false'");
    }
    Notify notify = start;
    for (YamlNode occasion : yaml.oneOrMore()) {
      notify = YamlSchema.applyValue(notify, occasion, (before, value) -> before.on(value.text()));
    }
    return notify;
  }

  private static List<String> addresses(YamlNode yaml, Consumer<String> check) {
    List<String> addresses = new ArrayList<>();
    for (YamlNode address : yaml.oneOrMore()) {
      address.check(
          value -> {
            addresses.add(value.text());
            check.accept(value.text());
          });
    }
    return addresses;
  }
}
