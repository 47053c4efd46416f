package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ResidentOutputTest {
  @Test
  void reportsAreFoundWhereverTheTextIsCut() throws InterruptedException {
    for (int size = 1; size < 60; size++) {
      ResidentOutput output = new ResidentOutput();
      StringBuilder said = new StringBuilder();
      output.sendTo(said::append);
      String mark = "\0" + output.reportCommand().replaceAll(".*\\\\0(\\w+)%.*", "$1");
      String text = "a\0x\0" + mark + "075b" + mark + "000\0";
      for (int at = 0; at < text.length(); at += size) {
        output.accept(text.substring(at, Math.min(text.length(), at + size)));
      }
      output.flush();
      assertThat(said).hasToString("a\0x\0b\0");
      assertThat(output.awaitReport(0)).isEqualTo(75);
      assertThat(output.awaitReport(0)).isZero();
      assertThat(output.awaitReport(0)).isNull();
    }
  }
}
