// Package parallel spreads numbered jobs over every core.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Progress shows a bar until done is called. advance may be called concurrently.
type Progress func(what string, total int) (advance func(int), done func())

// Silent shows nothing.
func Silent(string, int) (advance func(int), done func()) { return func(int) {}, func() {} }

// Map returns each job's result in order, so that the outcome does not depend on the number of cores.
func Map[T any](ctx context.Context, progress Progress, what string, jobs int, run func(job int) (T, error)) ([]T, error) {
	return MapOn(ctx, Cores(), progress, what, jobs, run)
}

// Cores is how many jobs Map runs at once.
func Cores() int { return runtime.GOMAXPROCS(0) }

// MapOn is Map with so many workers. Jobs start in order, and the error is that of the first job that failed.
func MapOn[T any](ctx context.Context, workers int, progress Progress, what string, jobs int, run func(job int) (T, error)) ([]T, error) {
	advance, done := progress(what, jobs)
	defer done()
	results, errs := make([]T, jobs), make([]error, jobs)
	var next atomic.Int64
	var failed atomic.Bool
	var group sync.WaitGroup
	for range min(workers, jobs) {
		group.Go(func() {
			for !failed.Load() && ctx.Err() == nil {
				job := int(next.Add(1)) - 1
				if job >= jobs {
					return
				}
				if results[job], errs[job] = run(job); errs[job] != nil {
					failed.Store(true)
				}
				advance(1)
			}
		})
	}
	group.Wait()
	if err := cmp.Or(cmp.Or(errs...), ctx.Err()); err != nil {
		return nil, err
	}
	return results, nil
}
