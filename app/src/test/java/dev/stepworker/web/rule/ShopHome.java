package dev.stepworker.web.rule;

import java.util.Map;

/** A home with events, record types that refer to each other, and a workflow. */
public final class ShopHome {
  public static final Map<String, String> FILES =
      Map.of(
          "records/customer.yaml",
              "label: Customer\n"
                  + "fields: {email: string, visits: {type: int, default: 0}, friend: {type:"
                  + " customer, required: false}}",
          "events/order.placed.yaml",
              "label: An order was placed\n"
                  + "fields: {total: number, customer: {type: customer, required: false}, coupon:"
                  + " {type: string, required: false}, gift: {type: bool, default: false}}",
          "workflows/ship.yaml",
              "inputs: {parcels: int, express: {type: bool, default: true}}\n"
                  + "steps: [{name: say, uses: log, with: {message: shipped}}]",
          "secrets.env", "API_KEY=hunter2-hunter2\n");

  public static final String LOGGING =
      "on: order.placed\nthen: [{uses: log, with: {message: first}}]\n";

  private ShopHome() {}
}
