package jarsmith;

import java.io.File;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.maven.eventspy.EventSpy;

/**
 * Loaded into Maven during a hand-over. Writes what plugins made of each module's model, for
 * model-spy.ts. It uses reflection so that it compiles without Maven's jars.
 */
public class ModelSpy implements EventSpy {
  public void init(Context context) {}

  public void close() {}

  public void onEvent(Object event) throws Exception {
    if (!event.getClass().getName().endsWith("ExecutionEvent")) return;
    if (!get(event, "Type").toString().equals("ProjectSucceeded")) return;
    Properties flags = (Properties) get(get(event, "Session"), "UserProperties");
    Object project = get(event, "Project");
    String name = get(project, "GroupId") + "+" + get(project, "ArtifactId") + ".properties";
    try (OutputStream out = new FileOutputStream(new File(flags.getProperty("jarsmith.models"), name))) {
      describe(project).store(out, null);
    }
  }

  private static Properties describe(Object project) throws Exception {
    Properties model = new Properties();
    for (Map.Entry<?, ?> property : ((Properties) get(project, "Properties")).entrySet()) {
      put(model, "property." + property.getKey(), property.getValue());
    }
    put(model, "pom", get(project, "File"));
    put(model, "artifact", get(get(project, "Artifact"), "File"));
    put(model, "sourceRoots", get(project, "CompileSourceRoots"));
    put(model, "testSourceRoots", get(project, "TestCompileSourceRoots"));
    String[] resourceFields = {"Directory", "TargetPath", "Filtering", "Includes", "Excludes"};
    putItems(model, "resources", get(project, "Resources"), resourceFields);
    putItems(model, "testResources", get(project, "TestResources"), resourceFields);
    putItems(model, "attached", get(project, "AttachedArtifacts"), "File", "Type", "Classifier");
    return model;
  }

  /** The count under {@code key}, and each field under {@code key.index.field}. */
  private static void putItems(Properties model, String key, Object list, String... fields) throws Exception {
    List<?> items = (List<?>) list;
    put(model, key, items.size());
    for (int index = 0; index < items.size(); index++) {
      for (String field : fields) {
        String name = Character.toLowerCase(field.charAt(0)) + field.substring(1);
        put(model, key + "." + index + "." + name, get(items.get(index), field));
      }
    }
  }

  /** Each item of a list ends in a NUL. */
  private static void put(Properties model, String key, Object value) {
    if (value instanceof List) {
      StringBuilder text = new StringBuilder();
      for (Object item : (List<?>) value) text.append(item).append('\0');
      model.setProperty(key, text.toString());
    } else if (value != null) {
      model.setProperty(key, value.toString());
    }
  }

  private static Object get(Object bean, String field) throws Exception {
    Method getter = bean.getClass().getMethod("get" + field);
    getter.setAccessible(true);
    return getter.invoke(bean);
  }
}
