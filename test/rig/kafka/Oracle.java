import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.*;
import org.apache.kafka.clients.consumer.internals.ConsumerCoordinator;
import org.apache.kafka.clients.consumer.internals.ConsumerProtocol;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.helpers.NOPLogger;

/** Answers each line of JSON with one line of JSON, using Kafka's own code. See oracle.ts. */
public class Oracle {
  static final ObjectMapper JSON = JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  /** Null before Kafka 2.4, whose assignors take and return bare maps and know no instance ids. */
  static final Class<?> GROUP_SUBSCRIPTION =
      classOrNull("org.apache.kafka.clients.consumer.ConsumerPartitionAssignor$GroupSubscription");

  static final Class<?> COOPERATIVE_STICKY = classOrNull("org.apache.kafka.clients.consumer.CooperativeStickyAssignor");

  /** KAFKA-13406 added this constant, by which the leader has exempted that assignor from its check ever since. */
  static final boolean CHECKS_HANDOVERS = COOPERATIVE_STICKY != null
      && Arrays.stream(COOPERATIVE_STICKY.getFields()).noneMatch(field -> field.getName().equals("COOPERATIVE_STICKY_ASSIGNOR_NAME"));

  static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** Made on first use, by `checkHandovers`. */
  static Object coordinator;

  record Member(String id, Optional<String> instanceId, byte[] metadata) {}

  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    ExecutorService worker = Executors.newSingleThreadExecutor();
    long workerId = worker.submit(() -> Thread.currentThread().getId()).get();
    try {
      for (String line; (line = input.readLine()) != null; ) {
        System.out.println(JSON.writeValueAsString(answerWithinCpuLimit(JSON.readTree(line), worker, workerId)));
      }
    } catch (Throwable thrown) {
      thrown.printStackTrace();
    }
    // The worker may be in an endless loop, and would keep the JVM running.
    System.exit(0);
  }

  /** Only the worker's own CPU time counts, so a busy machine or a garbage collection cannot pass for an endless loop. */
  static Object answerWithinCpuLimit(JsonNode request, ExecutorService worker, long workerId) throws Exception {
    long limit = THREADS.getThreadCpuTime(workerId) + request.get("cpuLimitMillis").asLong() * 1_000_000;
    Future<Object> answer = worker.submit(() -> answer(request));
    while (THREADS.getThreadCpuTime(workerId) < limit) {
      try {
        return answer.get(20, TimeUnit.MILLISECONDS);
      } catch (TimeoutException stillWorking) {
        continue;
      }
    }
    return Map.of("overCpuLimit", true);
  }

  static Object answer(JsonNode request) {
    try {
      return request.has("apiName") ? serialize(request) : assign(request);
    } catch (Throwable thrown) {
      return Map.of("error", (thrown instanceof InvocationTargetException ? thrown.getCause() : thrown).toString());
    }
  }

  static Object assign(JsonNode request) throws Exception {
    Object assignor = Class.forName(request.get("assignorClass").asText()).getConstructor().newInstance();
    Cluster cluster = clusterOf(request.get("topics"), request.path("replicaRacks"));
    var members = new ArrayList<Member>();
    for (JsonNode member : request.get("members")) {
      var instanceId = Optional.ofNullable(member.path("groupInstanceId").textValue());
      members.add(new Member(member.get("memberId").asText(), instanceId, member.get("metadata").binaryValue()));
    }

    long start = System.nanoTime();
    Map<String, ?> assignments = lead(assignor, cluster, members);
    double millis = (System.nanoTime() - start) / 1e6;
    if (CHECKS_HANDOVERS && assignor.getClass() == COOPERATIVE_STICKY) checkHandovers(members, assignments);

    var plan = new LinkedHashMap<String, Object>();
    for (Member member : members) plan.put(member.id(), partitionsByTopic(assignments.get(member.id())));
    return Map.of("plan", plan, "millis", millis);
  }

  /** Does what a group leader does. The leader keeps subscriptions in a plain HashMap too, whose order decides some conflicts. */
  static Map<String, ?> lead(Object assignor, Cluster cluster, List<Member> members) throws Exception {
    Map<String, Object> subscriptions = new HashMap<>();
    Method setInstanceId = null;
    for (Member member : members) {
      Object subscription = ConsumerProtocol.deserializeSubscription(ByteBuffer.wrap(member.metadata()));
      if (GROUP_SUBSCRIPTION != null) {
        if (setInstanceId == null) setInstanceId = subscription.getClass().getMethod("setGroupInstanceId", Optional.class);
        setInstanceId.invoke(subscription, member.instanceId());
      }
      subscriptions.put(member.id(), subscription);
    }
    if (GROUP_SUBSCRIPTION == null) {
      return cast(assignor.getClass().getMethod("assign", Cluster.class, Map.class).invoke(assignor, cluster, subscriptions));
    }
    Object group = GROUP_SUBSCRIPTION.getConstructor(Map.class).newInstance(subscriptions);
    Method assign = assignor.getClass().getMethod("assign", Cluster.class, GROUP_SUBSCRIPTION);
    return get(assign.invoke(assignor, cluster, group), "groupAssignment");
  }

  /** Runs the check that a cooperative leader makes of its plan. Of a coordinator's fields, that check needs only the log. */
  static void checkHandovers(List<Member> members, Map<String, ?> assignments) throws Exception {
    var owned = new HashMap<String, Object>();
    for (Member member : members) {
      owned.put(member.id(), get(ConsumerProtocol.deserializeSubscription(ByteBuffer.wrap(member.metadata())), "ownedPartitions"));
    }
    Class<?> type = ConsumerCoordinator.class;
    if (coordinator == null) {
      coordinator = sun.reflect.ReflectionFactory.getReflectionFactory()
          .newConstructorForSerialization(type, Object.class.getConstructor())
          .newInstance();
      var log = type.getDeclaredField("log");
      log.setAccessible(true);
      log.set(coordinator, NOPLogger.NOP_LOGGER);
    }
    Method check = type.getDeclaredMethod("validateCooperativeAssignment", Map.class, Map.class);
    check.setAccessible(true);
    check.invoke(coordinator, owned, assignments);
  }

  /** Makes a cluster with one broker for each rack. Assignors look at a partition's replicas, never at its leader. */
  static Cluster clusterOf(JsonNode topics, JsonNode replicaRacks) {
    var brokers = new HashMap<String, Node>();
    var partitions = new ArrayList<PartitionInfo>();
    for (var topic : topics.properties()) {
      for (int partition = 0; partition < topic.getValue().asInt(); partition++) {
        var racks = replicaRacks.path(topic.getKey()).path(partition);
        var replicas = new Node[racks.size()];
        Arrays.setAll(replicas, index -> brokers.computeIfAbsent(
            racks.get(index).textValue(), rack -> new Node(brokers.size(), "127.0.0.1", 0, rack)));
        partitions.add(new PartitionInfo(topic.getKey(), partition, null, replicas, replicas));
      }
    }
    return new Cluster("oracle", brokers.values(), partitions, Set.of(), Set.of());
  }

  static Map<String, List<Integer>> partitionsByTopic(Object assignment) throws Exception {
    List<TopicPartition> partitions = assignment == null ? List.of() : get(assignment, "partitions");
    var byTopic = new TreeMap<String, List<Integer>>();
    for (var each : partitions) byTopic.computeIfAbsent(each.topic(), topic -> new ArrayList<>()).add(each.partition());
    byTopic.values().forEach(Collections::sort);
    return byTopic;
  }

  /** Uses reflection, because the oldest clients have none of these classes. */
  static Object serialize(JsonNode request) throws Exception {
    String common = "org.apache.kafka.common.";
    short version = request.get("version").shortValue();
    Object message = Class.forName(common + "message." + request.get("apiName").asText() + "DataJsonConverter")
        .getMethod("read", JsonNode.class, short.class)
        .invoke(null, request.get("json"), version);
    Object written = Class.forName(common + "protocol.MessageUtil")
        .getMethod("toByteBufferAccessor", Class.forName(common + "protocol.Message"), short.class)
        .invoke(null, message, version);
    ByteBuffer buffer = get(written, "buffer");
    byte[] body = new byte[buffer.remaining()];
    buffer.get(body);
    return Map.of("body", body);
  }

  static <T> T get(Object target, String getter) throws Exception {
    return cast(target.getClass().getMethod(getter).invoke(target));
  }

  @SuppressWarnings("unchecked")
  static <T> T cast(Object value) {
    return (T) value;
  }

  static Class<?> classOrNull(String name) {
    try {
      return Class.forName(name);
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }
}
