import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.*;
import java.util.*;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.coordinator.group.api.assignor.*;
import org.apache.kafka.coordinator.group.assignor.RangeAssignor;
import org.apache.kafka.coordinator.group.assignor.UniformAssignor;
import org.apache.kafka.coordinator.group.generated.ConsumerGroupTargetAssignmentMemberValue;
import org.apache.kafka.coordinator.group.modern.Assignment;
import org.apache.kafka.coordinator.group.modern.GroupSpecImpl;
import org.apache.kafka.coordinator.group.modern.MemberSubscriptionAndAssignmentImpl;
import org.apache.kafka.timeline.SnapshotRegistry;
import org.apache.kafka.timeline.TimelineHashMap;

/**
 * Plays the life of a KIP-848 group on the broker's own assignors, with the broker's own member table and target records.
 * Each line of input is a JSON request, and gets one line in answer. See target-oracle.ts.
 */
public class TargetOracle implements SubscribedTopicDescriber {
  record Member(String memberId, String groupInstanceId, Set<String> topics) {}

  final Map<String, Uuid> ids = new HashMap<>();
  final Map<Uuid, String> names = new HashMap<>();
  final Map<Uuid, Integer> counts = new HashMap<>();
  final Map<String, Assignment> targets = new HashMap<>();
  final TimelineHashMap<String, Member> members = new TimelineHashMap<>(newRegistry(), 0);
  ConsumerGroupPartitionAssignor assignor;
  GroupSpec spec;

  public static void main(String[] args) throws Exception {
    ObjectMapper json = new ObjectMapper();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    TargetOracle group = null;
    for (String line; (line = input.readLine()) != null; ) {
      JsonNode request = json.readTree(line);
      if (request.isArray()) {
        group = new TargetOracle();
        List<Object> answers = new ArrayList<>();
        for (JsonNode step : request) answers.add(group.play(step));
        System.out.println(json.writeValueAsString(answers));
      } else {
        long start = System.nanoTime();
        group.assignor.assign(group.spec, group);
        System.out.println((System.nanoTime() - start) / 1e6);
      }
    }
  }

  /** The class of the registry's argument is in another package in each release. */
  static SnapshotRegistry newRegistry() {
    try {
      var constructor = SnapshotRegistry.class.getConstructors()[0];
      return (SnapshotRegistry) constructor.newInstance(constructor.getParameterTypes()[0].getConstructor().newInstance());
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }

  Object play(JsonNode step) {
    assignor = step.get("assignor").asText().equals("range") ? new RangeAssignor() : new UniformAssignor();
    step.get("topics").fields().forEachRemaining(topic -> {
      Uuid id = Uuid.fromString(topic.getValue().get("id").asText());
      ids.put(topic.getKey(), id);
      names.put(id, topic.getKey());
      counts.put(id, topic.getValue().get("partitions").asInt());
    });
    for (JsonNode memberId : step.path("leave")) {
      members.remove(memberId.asText());
      targets.remove(memberId.asText());
    }
    // The member whose join starts the computation is written to the table only afterwards.
    Member newcomer = null;
    for (JsonNode node : step.path("put")) {
      if (newcomer != null) write(newcomer);
      Member member = memberOf(node);
      newcomer = members.containsKey(member.memberId) ? null : member;
      if (newcomer == null) write(member);
    }
    List<Member> listed = new ArrayList<>(members.values());
    if (newcomer != null) listed.add(newcomer);
    spec = specOf(listed);
    List<Object> described = listed.stream().map(this::describe).toList();

    Map<String, MemberAssignment> plan = assignor.assign(spec, this).members();
    if (newcomer != null) write(newcomer);
    Map<String, Object> sortedPlan = new HashMap<>();
    for (Member member : listed) {
      Map<Uuid, Set<Integer>> partitions = plan.containsKey(member.memberId) ? plan.get(member.memberId).partitions() : Map.of();
      if (!partitions.equals(targetOf(member).partitions())) targets.put(member.memberId, throughRecord(partitions));
      Map<String, Object> sorted = new HashMap<>();
      partitions.forEach((id, set) -> sorted.put(names.get(id), new TreeSet<>(set)));
      sortedPlan.put(member.memberId, sorted);
    }
    return Map.of("members", described, "plan", sortedPlan);
  }

  /** A join writes the member twice: its subscription, and then what it holds. Each write may make the table grow. */
  void write(Member member) {
    members.put(member.memberId, member);
    members.put(member.memberId, member);
  }

  /** A member's record lists its topics sorted. */
  static Member memberOf(JsonNode node) {
    List<String> topics = new ArrayList<>();
    node.get("topics").forEach(topic -> topics.add(topic.asText()));
    Collections.sort(topics);
    return new Member(node.get("memberId").asText(), node.path("groupInstanceId").textValue(), new HashSet<>(topics));
  }

  Assignment targetOf(Member member) {
    return targets.getOrDefault(member.memberId, Assignment.EMPTY);
  }

  Object describe(Member member) {
    Map<String, Object> target = new LinkedHashMap<>();
    targetOf(member).partitions().forEach((id, set) -> target.put(names.get(id), new ArrayList<>(set)));
    Map<String, Object> fields = new HashMap<>(Map.of("memberId", member.memberId, "topics", member.topics, "target", target));
    fields.put("groupInstanceId", member.groupInstanceId);
    return fields;
  }

  GroupSpec specOf(List<Member> listed) {
    Map<String, MemberSubscriptionAndAssignmentImpl> specs = new HashMap<>();
    Map<Uuid, Map<Integer, String>> owners = new HashMap<>();
    for (Member member : listed) {
      Set<Uuid> topicIds = new TopicIdsByName(member.topics.size());
      for (String name : member.topics) if (ids.containsKey(name)) topicIds.add(ids.get(name));
      Optional<String> instanceId = Optional.ofNullable(member.groupInstanceId);
      specs.put(member.memberId, new MemberSubscriptionAndAssignmentImpl(Optional.empty(), instanceId, topicIds, targetOf(member)));
      targetOf(member).partitions().forEach((id, set) -> {
        for (int partition : set) owners.computeIfAbsent(id, key -> new HashMap<>()).put(partition, member.memberId);
      });
    }
    boolean isEqual = listed.stream().allMatch(member -> member.topics.equals(listed.get(0).topics));
    return new GroupSpecImpl(specs, isEqual ? SubscriptionType.HOMOGENEOUS : SubscriptionType.HETEROGENEOUS, owners);
  }

  /** Like the broker's view of a subscription, it has the order and the size of the set of names. */
  static class TopicIdsByName extends LinkedHashSet<Uuid> {
    final int nameCount;

    TopicIdsByName(int nameCount) {
      this.nameCount = nameCount;
    }

    @Override
    public int size() {
      return nameCount;
    }
  }

  static Assignment throughRecord(Map<Uuid, Set<Integer>> partitions) {
    var record = new ConsumerGroupTargetAssignmentMemberValue();
    partitions.forEach((id, set) -> record.topicPartitions().add(
        new ConsumerGroupTargetAssignmentMemberValue.TopicPartition().setTopicId(id).setPartitions(new ArrayList<>(set))));
    return Assignment.fromRecord(record);
  }

  @Override
  public int numPartitions(Uuid id) {
    return counts.getOrDefault(id, -1);
  }

  @Override
  public Set<String> racksForPartition(Uuid id, int partition) {
    return Set.of();
  }
}
