package jarsmith.maven;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.codehaus.plexus.PlexusContainer;
import org.codehaus.plexus.component.repository.exception.ComponentLookupException;

/** Maven's own components, each looked up when it is first needed. */
final class Components {
  private final PlexusContainer container;
  private final Map<Class<?>, Object> found = new ConcurrentHashMap<>();

  Components(PlexusContainer container) {
    this.container = container;
  }

  <T> T get(Class<T> role) {
    return role.cast(found.computeIfAbsent(role, this::lookUp));
  }

  private Object lookUp(Class<?> role) {
    try {
      return container.lookup(role);
    } catch (ComponentLookupException missing) {
      throw new IllegalStateException("This Maven has no " + role.getName(), missing);
    }
  }
}
