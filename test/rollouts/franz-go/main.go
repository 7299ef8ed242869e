// Runs many franz-go consumers, each in a goroutine. test/rig/kafka/consumer-host.ts describes the commands and the output.
// This host serves only the faults, so its consumers have no batches, never commit, and start at the first record.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

var balancers = map[string]kgo.GroupBalancer{
	"range":              kgo.RangeBalancer(),
	"cooperative-sticky": kgo.CooperativeStickyBalancer(),
}

func main() {
	report("host", "started", "")
	stops := map[string]context.CancelFunc{}
	for input := bufio.NewScanner(os.Stdin); input.Scan(); {
		words := strings.Fields(input.Text())
		switch id := words[1]; words[0] {
		case "start":
			ctx, stop := context.WithCancel(context.Background())
			stops[id] = stop
			go consume(ctx, id, strings.Split(words[3], ","), words[4:])
		case "stop":
			stops[id]()
		default:
			log.Fatalf("This host cannot %s a consumer.", words[0])
		}
	}
}

func consume(ctx context.Context, id string, topics, pairs []string) {
	settings := map[string]string{}
	for _, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		settings[key] = value
	}
	client, err := kgo.NewClient(
		kgo.SeedBrokers(settings["bootstrap.servers"]),
		kgo.ClientID(settings["client.id"]),
		kgo.ConsumerGroup(settings["group.id"]),
		kgo.InstanceID(settings["group.instance.id"]),
		kgo.Balancers(balancers[settings["partition.assignment.strategy"]]),
		kgo.SessionTimeout(parseMillis(settings["session.timeout.ms"])),
		kgo.HeartbeatInterval(parseMillis(settings["heartbeat.interval.ms"])),
		kgo.ConsumeTopics(topics...),
		kgo.DisableAutoCommit(),
		kgo.OnPartitionsAssigned(listener(id, "assigned")),
		kgo.OnPartitionsRevoked(listener(id, "revoked")),
		kgo.OnPartitionsLost(listener(id, "revoked")),
	)
	if err != nil {
		log.Fatal(err)
	}
	report(id, "started", "")
	for fetches := client.PollFetches(ctx); ctx.Err() == nil; fetches = client.PollFetches(ctx) {
		fetches.EachError(func(_ string, _ int32, err error) { report(id, "failed", err.Error()) })
		fetches.EachRecord(func(record *kgo.Record) {
			report(id, "read", fmt.Sprintf("%s-%d", record.Topic, record.Partition))
		})
	}
	report(id, "closing", "")
	client.Close()
	report(id, "ended", "")
}

func listener(id, kind string) func(context.Context, *kgo.Client, map[string][]int32) {
	return func(_ context.Context, _ *kgo.Client, topics map[string][]int32) {
		var names []string
		for topic, partitions := range topics {
			for _, partition := range partitions {
				names = append(names, fmt.Sprintf("%s-%d", topic, partition))
			}
		}
		report(id, kind, strings.Join(names, " "))
	}
}

func parseMillis(text string) time.Duration {
	duration, err := time.ParseDuration(text + "ms")
	if err != nil {
		log.Fatal(err)
	}
	return duration
}

func report(id, kind, detail string) {
	fmt.Println(time.Now().UnixMilli(), id, kind, detail)
}
