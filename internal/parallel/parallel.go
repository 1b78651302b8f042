// Package parallel spreads numbered jobs over every core.
package parallel

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Progress shows a bar until done is called. advance may be called concurrently.
type Progress func(what string, total int) (advance func(int), done func())

// Silent shows nothing.
func Silent(string, int) (advance func(int), done func()) { return func(int) {}, func() {} }

// Map returns each job's result in order, so that the outcome does not depend on the number of cores.
func Map[T any](ctx context.Context, progress Progress, what string, jobs int, run func(job int) (T, error)) ([]T, error) {
	advance, done := progress(what, jobs)
	defer done()
	results := make([]T, jobs)
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for job := 0; job < jobs && running.Err() == nil; job++ {
		group.Go(func() (err error) {
			results[job], err = run(job)
			advance(1)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return results, ctx.Err()
}
