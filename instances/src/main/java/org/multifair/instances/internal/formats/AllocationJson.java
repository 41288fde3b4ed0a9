package org.multifair.instances.internal.formats;

import java.io.IOException;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.json.JsonCursor;
import org.multifair.instances.support.MessageFormatter;

/// Reads bundles from a map by leaf, from a list in the leaves' order, or from a whole answer.
public final class AllocationJson {
  private AllocationJson() {}

  public static void read(Source source, int maxFormat, AllocationBuilder bundles)
      throws IOException {
    boolean isAnswer = JsonCursor.read(source, json -> !json.isList() && isAnswer(json, maxFormat));
    JsonCursor.read(
        source,
        json -> {
          while (isAnswer && json.nextField() && !json.getKey().equals("allocation")) {
            json.skipValue();
          }
          boolean isList = json.isList();
          for (int leafIndex = 0; isList ? json.nextElement() : json.nextField(); leafIndex++) {
            if (isList) {
              readBundle(json, bundles.getLeafLabel(leafIndex), bundles);
            } else if (json.getKey().equals("format") && !json.isList()) {
              json.requireVersion("allocation", maxFormat);
            } else {
              readBundle(json, json.getKey(), bundles);
            }
          }
          if (isList) {
            json.requireEnd("allocation");
          }
          return bundles;
        });
  }

  private static void readBundle(JsonCursor json, String leaf, AllocationBuilder bundles)
      throws IOException {
    json.require(json.isList(), "a list of items for " + MessageFormatter.quote(leaf));
    bundles.startBundle(leaf, json.getLocation());
    while (json.nextElement()) {
      bundles.addItem(json.readText("an item's name"), json.getLocation(), 1);
    }
  }

  /// Returns whether the object is a whole answer; throws if it is one without an allocation. A
  /// leaf may be called "allocation", "format" or "status", but its value is then a list.
  private static boolean isAnswer(JsonCursor json, int maxFormat) throws IOException {
    json.require(json.isObject(), "a map from leaves to lists of items");
    boolean isAnswer = false;
    String outcome = null;
    while (json.nextField()) {
      String key = json.getKey();
      if (json.isList() || json.isObject()) {
        isAnswer |= key.equals("allocation") && json.isObject();
        json.skipValue();
      } else if (key.equals("format")) {
        json.requireVersion("allocation", maxFormat);
      } else if ((key.equals("status") || key.equals("error")) && !json.isNull()) {
        outcome = "its " + key + " is " + MessageFormatter.quote(json.readText("text"));
      }
    }
    json.requireEnd("allocation");
    if (!isAnswer && outcome != null) {
      throw json.createError("", "this answer holds no allocation: " + outcome);
    }
    return isAnswer;
  }
}
