package jarsmith.maven;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The JSON that jarsmith writes and reads. Maven has no parser that an extension can rely on. */
final class Json {
  /** An object, with typed access to its fields. */
  static final class Fields extends LinkedHashMap<String, Object> {
    private static final long serialVersionUID = 1;

    /** Leaves the field out if the value is null. */
    Fields with(String name, Object value) {
      if (value != null) put(name, value);
      return this;
    }

    String text(String name) {
      return (String) get(name);
    }

    int number(String name) {
      return ((Number) get(name)).intValue();
    }

    boolean flag(String name) {
      return Boolean.TRUE.equals(get(name));
    }

    Fields fields(String name) {
      return (Fields) get(name);
    }

    @SuppressWarnings("unchecked")
    <T> List<T> list(String name) {
      return (List<T>) get(name);
    }
  }

  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  static Fields object() {
    return new Fields();
  }

  /** Reads an object as JSON.stringify writes it: without white space, and with whole numbers only. */
  static Fields parse(String text) {
    return (Fields) new Json(text).value();
  }

  static String write(Object value) {
    StringBuilder out = new StringBuilder();
    write(value, out);
    return out.toString();
  }

  private static void write(Object value, StringBuilder out) {
    String separator = "";
    if (value instanceof Map) {
      out.append('{');
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        quote(entry.getKey().toString(), out.append(separator));
        write(entry.getValue(), out.append(':'));
        separator = ",";
      }
      out.append('}');
    } else if (value instanceof Collection) {
      out.append('[');
      for (Object item : (Collection<?>) value) {
        write(item, out.append(separator));
        separator = ",";
      }
      out.append(']');
    } else if (value == null || value instanceof Boolean || value instanceof Number) {
      out.append(value);
    } else {
      quote(value.toString(), out);
    }
  }

  /** Writes only ASCII, so that no character can be taken for the end of a line. */
  private static void quote(String value, StringBuilder out) {
    out.append('"');
    for (int index = 0; index < value.length(); index++) {
      char c = value.charAt(index);
      if (c == '\n') out.append("\\n");
      else if (c == '"' || c == '\\') out.append('\\').append(c);
      else if (c < ' ' || c > '~') out.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      else out.append(c);
    }
    out.append('"');
  }

  private Object value() {
    if (take("{")) {
      Fields fields = object();
      while (!take("}")) {
        take(",");
        String name = (String) value();
        take(":");
        fields.put(name, value());
      }
      return fields;
    }
    if (take("[")) {
      List<Object> items = new ArrayList<>();
      while (!take("]")) {
        take(",");
        items.add(value());
      }
      return items;
    }
    if (take("\"")) return string();
    if (take("true")) return true;
    if (take("false")) return false;
    if (take("null")) return null;
    int start = at;
    while (text.charAt(at) == '-' || Character.isDigit(text.charAt(at))) at++;
    return Long.valueOf(text.substring(start, at));
  }

  private String string() {
    StringBuilder out = new StringBuilder();
    for (char c = text.charAt(at++); c != '"'; c = text.charAt(at++)) {
      if (c != '\\') {
        out.append(c);
      } else if (take("u")) {
        out.append((char) Integer.parseInt(text.substring(at, at + 4), 16));
        at += 4;
      } else {
        out.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(text.charAt(at++))));
      }
    }
    return out.toString();
  }

  private boolean take(String token) {
    boolean found = text.startsWith(token, at);
    if (found) at += token.length();
    return found;
  }
}
