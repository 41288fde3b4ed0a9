package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Reads fairpyx's valuations, and the entitlements and limits beside them.
public final class FairpyxReader {
  private static final List<String> LIMIT_KEYS =
      List.of(
          "agent_capacities",
          "item_capacities",
          "agent_conflicts",
          "item_conflicts",
          "item_weights",
          "agent_target_weights",
          "item_categories",
          "category_capacities");
  private static final String ENTITLEMENTS = "agent_entitlements";

  private final JsonCursor json;
  private final Source source;
  private final JsonRows rows;
  private final InstanceBuilder builder;
  private final List<String> agents = new ArrayList<>();
  private final Map<String, FairpyxField> fields = new HashMap<>();
  private List<String> listedItems = List.of();
  private List<String> listedAgents = List.of();

  private FairpyxReader(JsonCursor json) {
    this.json = json;
    source = json.getSource();
    rows = new JsonRows(json);
    builder = new InstanceBuilder(source);
  }

  /// Reads valuations that are the whole file or, if `isWrapped`, under the key "valuations".
  public static Instance read(Source source, boolean isWrapped) throws IOException {
    return JsonCursor.read(
            source,
            json -> {
              FairpyxReader reader = new FairpyxReader(json);
              if (isWrapped) {
                reader.readFields();
              } else {
                reader.readValuations();
              }
              json.requireEnd("instance");
              return reader;
            })
        .buildInstance(isWrapped);
  }

  private void readFields() throws IOException {
    while (json.nextField()) {
      String key = json.getKey();
      if (key.equals("valuations")) {
        readValuations();
      } else if (key.equals("items") && json.isList()) {
        listedItems = new JsonLimits(json, builder).readItems();
      } else if (key.equals("agents") && json.isList()) {
        listedAgents = json.readTexts("the agents' names");
      } else if (key.equals(ENTITLEMENTS)
          || key.equals("item_capacities")
          || (LIMIT_KEYS.contains(key) && !source.getOptions().has(ReaderOption.IGNORE_LIMITS))) {
        fields.put(key, new FairpyxField(json));
        fields.values().removeIf(FairpyxField::isNull);
      } else {
        if (!LIMIT_KEYS.contains(key) && !json.isNull()) {
          List<String> known = Stream.concat(Stream.of(ENTITLEMENTS), LIMIT_KEYS.stream()).toList();
          source.warn(
              "the key "
                  + MessageFormatter.quote(key)
                  + " is skipped"
                  + MessageFormatter.formatSuggestion(key, known));
        }
        json.skipValue();
      }
    }
  }

  private void readValuations() throws IOException {
    boolean isMap = json.isObject();
    json.require(isMap || json.isList(), "a map or a list of the agents' valuations");
    while (isMap ? json.nextField() : json.nextElement()) {
      agents.add(isMap ? json.getKey() : DefaultNames.AGENT_PREFIX + (agents.size() + 1));
      SizeLimit.NODES.check(agents.size() + 1L);
      rows.readRow();
    }
  }

  private void forEachFieldValue(
      String key, NameSelection owners, ObjIntConsumer<List<String>> action) {
    FairpyxField field = fields.get(key);
    if (field != null) {
      field.forEach(owners, action);
    }
  }

  private Instance buildInstance(boolean isWrapped) {
    NameSelection agentSelection =
        new NameSelection(agents, listedAgents.isEmpty() ? agents : listedAgents);
    NameSelection itemSelection = selectItems(isWrapped);
    Hierarchy flat = DefaultNames.buildFlatTree(agentSelection.getSelected());
    List<BigFraction> weights =
        new ArrayList<>(IntStream.range(0, flat.size()).mapToObj(flat::weight).toList());
    forEachFieldValue(
        ENTITLEMENTS,
        agentSelection,
        (weight, agent) -> weights.set(agent + 1, Numbers.parseWeight(weight.getFirst())));
    List<String> items = itemSelection.getSelected();
    for (String item : items) {
      if (!isWrapped
          && DefaultNames.areNumbered(agents)
          && item.matches("(?i)id|index|name|agent|reviewer")) {
        throw source.createError(
            "",
            "the key %s makes these look like the records of a table; save it as CSV, or if it is an item, put the list under \"valuations\""
                .formatted(MessageFormatter.quote(item)));
      }
    }
    addCapacitiesAndConflicts(agentSelection, itemSelection);
    addCategoryLimits(itemSelection);
    addTargetWeights(agentSelection, itemSelection);
    Hierarchy allAgents = DefaultNames.buildFlatTree(agents);
    List<LeafRow> allRows = rows.resolveRows(allAgents, allAgents.leaves(), itemSelection.getAll());
    return builder.build(
        flat.withWeights(weights),
        items,
        agentSelection.select(allRows).stream().map(itemSelection::select).toList());
  }

  /// Selects the items as `fairpyx.Instance` does: those under `items`, or else the keys of
  /// `item_capacities`, or else those that the first agent values. Bare valuations have every item.
  private NameSelection selectItems(boolean isWrapped) {
    List<String> valuedItems = rows.inferItems();
    if (!rows.hasItemNames() && !valuedItems.isEmpty()) {
      // Beside lists of utilities, "items" either selects by index or names them all.
      boolean areIndexes =
          listedItems.stream()
              .allMatch(
                  item -> item.matches("\\d{1,9}") && Integer.parseInt(item) < valuedItems.size());
      return areIndexes
          ? new NameSelection(valuedItems, listedItems.isEmpty() ? valuedItems : listedItems)
          : new NameSelection(listedItems, listedItems);
    }
    FairpyxField capacities = fields.get("item_capacities");
    Set<String> capacityItems = capacities == null ? Set.of() : capacities.getNames();
    List<String> all =
        Stream.of(listedItems, valuedItems, capacityItems)
            .flatMap(Collection::stream)
            .distinct()
            .toList();
    if (!isWrapped || !listedItems.isEmpty()) {
      return new NameSelection(all, isWrapped ? listedItems : all);
    }
    Set<String> chosen =
        capacityItems.isEmpty() ? Set.copyOf(rows.getFirstRowItems()) : capacityItems;
    List<String> dropped = all.stream().filter(item -> !chosen.contains(item)).toList();
    if (!dropped.isEmpty()) {
      source.warn(
          "as in fairpyx, the items that %s omits are left out: %s; list them under \"items\" to include them"
              .formatted(
                  capacityItems.isEmpty() ? "the first agent" : "item_capacities",
                  MessageFormatter.quoteFirstFew(dropped)));
    }
    return new NameSelection(all, all.stream().filter(chosen::contains).toList());
  }

  private void addCapacitiesAndConflicts(
      NameSelection agentSelection, NameSelection itemSelection) {
    List<String> items = itemSelection.getSelected();
    forEachFieldValue(
        "item_capacities",
        itemSelection,
        (capacity, item) -> {
          int copies = Numbers.parseCount(capacity.get(0));
          builder.setCopies(items.get(item), copies);
          if (copies > 1) {
            builder.addLimit(new Limit(Limit.EACH_LEAF, Set.of(items.get(item)), 1));
          }
        });
    forEachFieldValue(
        "agent_capacities",
        agentSelection,
        (capacity, agent) ->
            builder.addLimit(Limit.capacity(agent + 1, Numbers.parseCount(capacity.get(0)))));
    Function<List<String>, List<String>> resolveItems =
        names -> {
          names.stream()
              .filter(name -> itemSelection.findIndex(name) < 0)
              .forEach(name ->
                  source.warnOnce(
                      "absent item",
                      () ->
                          "a conflict with the absent item "
                              + MessageFormatter.quote(name)
                              + " has no effect"
                              + MessageFormatter.formatSuggestion(name, items)));
          return names.stream()
              .map(name -> itemSelection.toSelectedIndex(itemSelection.findIndex(name)))
              .filter(index -> index >= 0)
              .map(items::get)
              .toList();
        };
    forEachFieldValue(
        "agent_conflicts",
        agentSelection,
        (names, agent) -> {
          List<String> forbidden = resolveItems.apply(names);
          if (!forbidden.isEmpty()) {
            builder.addLimit(Limit.forbidden(agent + 1, forbidden));
          }
        });
    Set<Set<String>> conflictPairs = new LinkedHashSet<>();
    forEachFieldValue(
        "item_conflicts",
        itemSelection,
        (names, item) ->
            resolveItems
                .apply(names)
                .forEach(other ->
                    conflictPairs.add(new LinkedHashSet<>(List.of(items.get(item), other)))));
    conflictPairs.stream()
        .filter(pair -> pair.size() == 2)
        .forEach(pair -> builder.addLimit(new Limit(Limit.EACH_LEAF, pair, 1)));
  }

  /// Limits each agent to a category's capacity of that category's items.
  private void addCategoryLimits(NameSelection itemSelection) {
    List<String> items = itemSelection.getSelected();
    Map<String, Set<String>> members = new LinkedHashMap<>();
    forEachFieldValue(
        "item_categories",
        itemSelection,
        (category, item) ->
            members
                .computeIfAbsent(category.get(0), name -> new LinkedHashSet<>())
                .add(items.get(item)));
    FairpyxField capacities = fields.get("category_capacities");
    if (capacities == null) {
      if (!members.isEmpty()) {
        source.warn("item_categories has no effect without category_capacities");
      }
      return;
    }
    if (!fields.containsKey("item_categories")) {
      throw source.createError(
          "category_capacities", "item_categories is missing, so no item has a category");
    }
    members.forEach((category, categoryItems) -> {
      if (!capacities.ifValuePresent(
          category,
          capacity ->
              builder.addLimit(
                  new Limit(Limit.EACH_LEAF, categoryItems, Numbers.parseCount(capacity))))) {
        throw source.createError(
            "category_capacities",
            "category "
                + MessageFormatter.quote(category)
                + " has no capacity"
                + MessageFormatter.formatSuggestion(category, capacities.getNames()));
      }
    });
  }

  private void addTargetWeights(NameSelection agentSelection, NameSelection itemSelection) {
    List<String> items = itemSelection.getSelected();
    List<BigFraction> weights = new ArrayList<>(Collections.nCopies(items.size(), BigFraction.ONE));
    forEachFieldValue(
        "item_weights",
        itemSelection,
        (weight, item) -> weights.set(item, parseCredits(weight.get(0))));
    if (!fields.containsKey("agent_target_weights")) {
      if (!weights.stream().allMatch(BigFraction.ONE::equals)) {
        source.warn(
            "item_weights has no effect without agent_target_weights; agent_capacities counts items, not credits");
      }
      return;
    }
    TargetWeights targets = new TargetWeights(items, weights);
    Map<BigFraction, List<Limit>> byTarget = new HashMap<>();
    Map<Integer, List<Limit>> byAgent = new TreeMap<>();
    forEachFieldValue(
        "agent_target_weights",
        agentSelection,
        (target, agent) ->
            byAgent.put(
                agent,
                byTarget.computeIfAbsent(parseCredits(target.get(0)), targets::createLimits)));
    if (byTarget.size() == 1 && byAgent.size() == agentSelection.getSelected().size()) {
      byTarget.values().forEach(limits -> limits.forEach(builder::addLimit));
    } else {
      byAgent.forEach(
          (agent, limits) -> limits.forEach(limit -> builder.addLimit(limit.withNode(agent + 1))));
    }
  }

  private static BigFraction parseCredits(String text) {
    BigFraction credits = Fractions.parse(text);
    if (credits.signum() < 0) {
      throw new InputException(
          "expected credits of at least 0, found " + MessageFormatter.quote(text));
    }
    return credits;
  }
}
