package check

import "context"

// RunOne is Run for a single check, such as that of a Failure. With the zero
// Check, it only builds and starts the server.
func RunOne(ctx context.Context, c Check, opts Options) error {
	return runWith(ctx, opts, func(r *runner) error {
		if c.run == nil {
			return nil
		}
		return r.runAll([]Check{c})
	})
}
