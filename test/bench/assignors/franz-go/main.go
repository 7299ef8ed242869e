// Times franz-go's sticky balancer. The arguments are an input (see input-file.ts), a budget (see timing.ts) and the
// file for the answer.
package main

import (
	"encoding/json"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

type phase struct {
	Millis, MostMillis float64
	Runs               int
}

func main() {
	members, topics := readInput(os.Args[1])
	var budget struct{ WarmUp, Timed phase }
	check(json.Unmarshal([]byte(os.Args[2]), &budget))

	var plan kgo.IntoSyncAssignment
	once := func() {
		plan = nil // Or the collector would mark the last plan during this run.
		balancer, _, err := kgo.StickyBalancer().MemberBalancer(members)
		check(err)
		plan, err = balancer.(kgo.GroupMemberBalancerOrError).BalanceOrError(topics)
		check(err)
	}
	repeat(budget.WarmUp, once)
	times := repeat(budget.Timed, once)

	answer, err := json.Marshal(map[string]any{"times": times, "plan": plan.(*kgo.BalancePlan).AsMemberIDMap()})
	check(err)
	check(os.WriteFile(os.Args[3], answer, 0o644))
}

func repeat(p phase, once func()) (times []float64) {
	for spent := 0.0; (spent < p.Millis || len(times) < p.Runs) && spent < p.MostMillis; spent += times[len(times)-1] {
		start := time.Now()
		once()
		times = append(times, time.Since(start).Seconds()*1000)
	}
	return times
}

func readInput(path string) (members []kmsg.JoinGroupResponseMember, topics map[string]int32) {
	var index struct {
		Topics  map[string]int32
		Members []struct {
			MemberID string
			Size     int
		}
	}
	text, err := os.ReadFile(path + ".json")
	check(err)
	check(json.Unmarshal(text, &index))
	rest, err := os.ReadFile(path + ".bin")
	check(err)
	for _, member := range index.Members {
		members = append(members, kmsg.JoinGroupResponseMember{MemberID: member.MemberID, ProtocolMetadata: rest[:member.Size]})
		rest = rest[member.Size:]
	}
	// A franz-go leader sorts before it calls the balancer. That is not timed, which favours franz-go a little.
	slices.SortFunc(members, func(a, b kmsg.JoinGroupResponseMember) int { return strings.Compare(a.MemberID, b.MemberID) })
	return members, index.Topics
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
