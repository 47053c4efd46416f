package dev.stepworker.internal.home.settings;

import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.expression.Templates;

/** Texts whose expressions see only {@code secrets}, as those of the settings do. */
final class SecretTemplates {
  private SecretTemplates() {}

  static String expand(String text, Secrets secrets) {
    return Templates.text(text, name -> name.equals("secrets") ? secrets.values() : null);
  }
}
