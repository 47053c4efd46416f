import dev.stepworker.api.*;
import java.util.Map;

/**
 * An event, and a preset that greets each new customer. Set {@code mail} in worker.yaml, then:
 *
 * <pre>
 * worker rules enable welcome-mail
 * worker emit customer.registered name=Ada email=ada@example.com
 * </pre>
 */
public final class Welcome implements Plugin {
  /** An application emits it with {@code worker.emit(NewEvent.of(new CustomerRegistered(...)))}. */
  public record CustomerRegistered(String name, String email) {}

  @Override
  public void register(Registry registry) {
    registry.add(
        EventType.of("customer.registered", CustomerRegistered.class)
            .label("A customer has registered")
            .group("Customers"));
    registry.preset(
        Rule.named("welcome-mail")
            .title("Welcome a new customer")
            .on("customer.registered")
            .then(
                Step.uses(
                    "greet",
                    "mail",
                    Map.of(
                        "to", "${{ event.email }}",
                        "subject", "Welcome",
                        "text", "Hello ${{ event.name }}, thank you for joining us.",
                        "html",
                            "<p>Hello <b>${{ event.name }}</b>, thank you for joining us.</p>"))));
  }
}
