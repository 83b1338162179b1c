package engines

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

// A Plan is compiled motifs and the engines that search them. It never changes, but for its count of attempts.
type Plan struct {
	Patterns *pattern.Set

	request     scan.Request
	generations []generation
}

// A generation is the clusters for the patterns from first on that joined at one time.
type generation struct {
	first    pattern.ID
	clusters []*cluster
}

type cluster struct {
	scan.Cluster
	engine   contract.Engine
	attempts atomic.Int64
}

// NewPlan compiles motifs, chooses engines for them and builds their tables.
func NewPlan(motifs []motif.Motif, request scan.Request) (*Plan, error) {
	set, p, err := compile(motifs, request)
	if err != nil {
		return nil, err
	}
	plan := planOf(set, p.plan(idsFrom(set, 0))...)
	plan.request = request
	return plan, nil
}

func planOf(set *pattern.Set, drafts ...draft) *Plan {
	return &Plan{Patterns: set, generations: []generation{{0, build(set, drafts)}}}
}

func compile(motifs []motif.Motif, request scan.Request) (*pattern.Set, planner, error) {
	set, err := pattern.NewSet(request.Rules).With(motifs)
	if err != nil {
		return nil, planner{}, err
	}
	p, err := newPlanner(set, request, 0)
	if err == nil {
		err = p.checkN()
	}
	return set, p, err
}

// With returns a plan that has more motifs; p must not be extended again. The first
// motifs' tables are kept as they are. Latecomers get tables of their own, which are
// merged whenever one catches up with the one before, so that their number stays small.
func (p *Plan) With(motifs []motif.Motif) (*Plan, error) {
	set, err := p.Patterns.With(motifs)
	if err != nil {
		return nil, err
	}
	kept, first := p.generations, pattern.ID(len(p.Patterns.Patterns))
	var attempts int64
	for last := len(kept) - 1; last > 0 && first-kept[last].first <= pattern.ID(len(set.Patterns))-first; last-- {
		for _, c := range kept[last].clusters {
			attempts += c.attempts.Load()
		}
		kept, first = kept[:last], kept[last].first
	}
	planner, err := newPlanner(set, p.request, first)
	if err != nil {
		return nil, err
	}
	clusters := build(set, planner.plan(idsFrom(set, first)))
	if attempts > 0 {
		clusters[0].attempts.Store(attempts)
	}
	return &Plan{set, p.request, append(slices.Clip(kept), generation{first, clusters})}, nil
}

// Clusters tells which engine took how many motifs, and how many windows it has examined.
func (p *Plan) Clusters() []scan.Cluster {
	clusters := []scan.Cluster{}
	for _, g := range p.generations {
		for _, c := range g.clusters {
			told := c.Cluster
			told.Attempts = c.attempts.Load()
			clusters = append(clusters, told)
		}
	}
	return clusters
}

func idsFrom(set *pattern.Set, first pattern.ID) []pattern.ID {
	ids := make([]pattern.ID, len(set.Patterns)-int(first))
	for i := range ids {
		ids[i] = first + pattern.ID(i)
	}
	return ids
}

func newPlanner(set *pattern.Set, request scan.Request, first pattern.ID) (planner, error) {
	forced, err := methodNamed(request.Engine)
	text := newTextModel(set, first, request.Letters)
	enoughN := text.enoughN(len(set.Patterns)-int(first), set.Mismatches)
	return planner{set: set, text: text, forced: forced, n: request.N, enoughN: enoughN}, err
}

// longestN returns the greatest n with which some motif can be seeded.
func (p planner) longestN() int {
	m := sampling
	if p.forced != nil && p.forced.hasN {
		m = p.forced
	}
	groups := p.groups(m, idsFrom(p.set, 0))
	if len(groups) == 0 || groups[len(groups)-1].reach == 0 {
		return p.set.PerWord // nothing will use it
	}
	return min(groups[len(groups)-1].reach, p.set.PerWord)
}

func (p planner) checkN() error {
	if p.n == 0 {
		return nil
	}
	if longest := p.longestN(); p.n < 0 || p.n > longest {
		return fault.Usage("-n must be from 1 to %d for these motifs; leave it out to have it chosen", longest)
	}
	return nil
}

// build makes the clusters' tables, side by side.
func build(set *pattern.Set, drafts []draft) []*cluster {
	clusters := make([]*cluster, len(drafts))
	var wait sync.WaitGroup
	for i, d := range drafts {
		clusters[i] = &cluster{Cluster: d.describe(set)}
		wait.Go(func() { clusters[i].engine = d.build(set) })
	}
	wait.Wait()
	return clusters
}

func (d draft) describe(set *pattern.Set) scan.Cluster {
	c := scan.Cluster{Engine: d.method.name, Motifs: countMotifs(set, d.ids), N: d.n, Stride: 1}
	if d.method.fromSeeds != nil {
		c.Stride = d.width - d.n + 1
	}
	return c
}

func (d draft) build(set *pattern.Set) contract.Engine {
	if d.method.fromSeeds == nil {
		return d.method.fromPatterns(set, d.ids)
	}
	cutter := func(shape *pattern.Shape) seed.Cutter { return d.method.cutter(set, shape) }
	return d.method.fromSeeds(seed.New(set, d.ids, d.width, cutter), d.n)
}
