package testutil

import (
	"context"
	"sync/atomic"
)

// Countdown is a context that is cancelled once Err has been called Checks times,
// so that a test can end a solve at any of its checks, without a clock.
type Countdown struct {
	context.Context
	Checks int64
	calls  atomic.Int64
}

// Err implements context.Context.
func (c *Countdown) Err() error {
	if c.calls.Add(1) > c.Checks {
		return context.Canceled
	}
	return nil
}

// Calls returns how often Err has been called.
func (c *Countdown) Calls() int64 { return c.calls.Load() }
